// As much of the WebAssembly System Interface (preview 1) as Yosys uses, over files in memory.

/** What a program sees of the world. It can reach nothing else. */
export interface Host {
  args: string[];
  /** Gives a file that the program has not written itself. Its path has no leading slash. */
  open(path: string): Uint8Array | undefined;
  /** Is told of each file that the program has written, when it closes it. */
  closed(path: string, bytes: Buffer): void;
  /** Takes both standard output and standard error. */
  print(bytes: Uint8Array): void;
}

const ERRNO = { success: 0, badDescriptor: 8, noLink: 28, noEntry: 44, unsupported: 52 };
const FILE_TYPE = { device: 2, folder: 3, file: 4 };
const OPEN = { create: 1, truncate: 8 };
const APPEND = 1;
const ROOT_DESCRIPTOR = 3;

class MemoryFile {
  size: number;

  constructor(public bytes: Uint8Array = new Uint8Array()) {
    this.size = bytes.length;
  }

  write(at: number, part: Uint8Array): void {
    this.size = Math.max(this.size, at + part.length);
    if (this.size > this.bytes.length) {
      const larger = new Uint8Array(2 * this.size);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(part, at);
  }
}

interface Descriptor {
  path: string;
  /** Absent for a folder. */
  file?: MemoryFile;
  at: number;
  isWritten?: boolean;
}

class Exit extends Error {
  constructor(readonly status: number) {
    super();
  }
}

/** Runs a program to its end, and returns its exit status. What `host` throws ends it too. */
export function runProgram(
  program: WebAssembly.Module,
  memory: WebAssembly.Memory,
  host: Host,
): number {
  const { exports } = new WebAssembly.Instance(program, {
    env: { memory },
    wasi_snapshot_preview1: systemCalls(memory, host),
  });
  try {
    (exports._start as () => void)();
    return 0;
  } catch (error) {
    if (error instanceof Exit) return error.status;
    throw error;
  }
}

function systemCalls(memory: WebAssembly.Memory, host: Host): WebAssembly.ModuleImports {
  // An address past 2 GB arrives as a negative number.
  const bytesAt = (at: number, length: number): Buffer =>
    Buffer.from(memory.buffer, at >>> 0, length);
  const get = (at: number): number => bytesAt(at, 4).readUInt32LE();
  const put = (at: number, value: number): number => {
    bytesAt(at, 4).writeUInt32LE(value);
    return ERRNO.success;
  };
  const putLong = (at: number, value: number): number => {
    bytesAt(at, 8).writeBigUInt64LE(BigInt(value));
    return ERRNO.success;
  };
  const pathAt = (at: number, length: number): string =>
    bytesAt(at, length)
      .toString()
      .replace(/^(\.?\/)+|\/$/g, "");
  /** Applies `move` to each buffer of a list, and stores the total that it moved. */
  const moveAll = (
    list: number,
    count: number,
    total: number,
    move: (part: Buffer) => number,
  ): number => {
    let moved = 0;
    for (let at = list; at < list + 8 * count; at += 8)
      moved += move(bytesAt(get(at), get(at + 4)));
    return put(total, moved);
  };

  const args = host.args.map((text) => Buffer.from(`${text}\0`));
  const files = new Map<string, MemoryFile>();
  const folders = new Set(["", ".", "tmp"]);
  const descriptors = new Map<number, Descriptor>([[ROOT_DESCRIPTOR, { path: "", at: 0 }]]);
  let lastDescriptor = ROOT_DESCRIPTOR;
  const find = (path: string): MemoryFile | undefined => {
    const bytes = files.has(path) || folders.has(path) ? undefined : host.open(path);
    if (bytes) files.set(path, new MemoryFile(bytes));
    return files.get(path);
  };
  const describe = (at: number, file: MemoryFile | undefined): number => {
    bytesAt(at, 64).fill(0)[16] = file ? FILE_TYPE.file : FILE_TYPE.folder;
    return putLong(at + 32, file?.size ?? 0);
  };
  const succeed = (): number => ERRNO.success;
  const refuse = (): number => ERRNO.unsupported;
  const remove = (_: number, path: number, length: number): number => {
    const name = pathAt(path, length);
    return files.delete(name) || folders.delete(name) ? ERRNO.success : ERRNO.noEntry;
  };

  return {
    args_sizes_get: (count: number, size: number) =>
      put(count, args.length) || put(size, Buffer.concat(args).length),
    args_get(pointers: number, text: number) {
      for (const [index, arg] of args.entries()) {
        put(pointers + 4 * index, text);
        text += arg.copy(bytesAt(text, arg.length));
      }
      return ERRNO.success;
    },
    environ_sizes_get: (count: number, size: number) => put(count, 0) || put(size, 0),
    environ_get: succeed,
    clock_time_get: (_clock: number, _precision: bigint, time: number) =>
      putLong(time, Math.floor(performance.now() * 1e6)),
    fd_prestat_get: (fd: number, at: number) =>
      fd === ROOT_DESCRIPTOR ? put(at, 0) || put(at + 4, 1) : ERRNO.badDescriptor,
    fd_prestat_dir_name: (_: number, at: number) => bytesAt(at, 1).write("/") && ERRNO.success,
    fd_fdstat_get(fd: number, at: number) {
      const type = fd < ROOT_DESCRIPTOR ? "device" : descriptors.get(fd)?.file ? "file" : "folder";
      // It has every right.
      bytesAt(at, 24).fill(0xff).fill(0, 0, 8)[0] = FILE_TYPE[type];
      return ERRNO.success;
    },
    fd_fdstat_set_flags: succeed,
    fd_filestat_get: (fd: number, at: number) => describe(at, descriptors.get(fd)?.file),
    path_filestat_get(_: number, _links: number, path: number, length: number, at: number) {
      const name = pathAt(path, length);
      return find(name) || folders.has(name) ? describe(at, find(name)) : ERRNO.noEntry;
    },
    path_open(...[, , name, length, how, , , flags, fd]: number[]) {
      const path = pathAt(name, length);
      if (how & OPEN.truncate || (how & OPEN.create && !files.has(path)))
        files.set(path, new MemoryFile());
      const file = find(path);
      if (!file && !folders.has(path)) return ERRNO.noEntry;
      const at = file && flags & APPEND ? file.size : 0;
      descriptors.set(++lastDescriptor, { path, file, at, isWritten: (how & OPEN.create) !== 0 });
      return put(fd, lastDescriptor);
    },
    fd_read: (fd: number, list: number, count: number, total: number) =>
      moveAll(list, count, total, (part) => {
        const open = descriptors.get(fd);
        if (!open?.file) return 0;
        const { bytes, size } = open.file;
        const read = bytes.subarray(open.at, Math.min(open.at + part.length, size));
        part.set(read);
        open.at += read.length;
        return read.length;
      }),
    fd_write: (fd: number, list: number, count: number, total: number) =>
      moveAll(list, count, total, (part) => {
        const open = descriptors.get(fd);
        if (!open) host.print(part);
        else {
          open.file?.write(open.at, part);
          open.at += part.length;
        }
        return part.length;
      }),
    fd_seek(fd: number, offset: bigint, whence: number, position: number) {
      const open = descriptors.get(fd);
      if (!open?.file) return ERRNO.badDescriptor;
      open.at = [0, open.at, open.file.size][whence] + Number(offset);
      return putLong(position, open.at);
    },
    fd_close(fd: number) {
      const { path, file, isWritten } = descriptors.get(fd) ?? {};
      descriptors.delete(fd);
      if (path && file && isWritten)
        host.closed(path, Buffer.from(file.bytes.buffer, 0, file.size));
      return ERRNO.success;
    },
    fd_renumber(from: number, to: number) {
      const open = descriptors.get(from);
      if (!open) return ERRNO.badDescriptor;
      descriptors.set(to, open).delete(from);
      return ERRNO.success;
    },
    // Yosys lists a folder only to empty it.
    fd_readdir: (...[, , , , used]: number[]) => put(used, 0),
    path_create_directory: (_: number, path: number, length: number) =>
      folders.add(pathAt(path, length)) && ERRNO.success,
    path_remove_directory: remove,
    path_unlink_file: remove,
    path_readlink: () => ERRNO.noLink,
    path_rename: refuse,
    poll_oneoff: refuse,
    sched_yield: succeed,
    proc_exit(status: number) {
      throw new Exit(status);
    },
  };
}
