import fs from "node:fs";
import path from "node:path";
import { patiently } from "../../../common/patiently";

const VERSION = 1;
/** A panel that is closed before it was restored leaves its file behind. */
const KEPT_MS = 30 * 24 * 3600 * 1000;
/** Node tries again while a scanner holds the file, but only in a recursive removal. */
const RETRYING: fs.RmOptions = { force: true, recursive: true, maxRetries: 5 };

/**
 * What each open panel shows, as a file, since it may hold whole netlists.
 * A failure here only costs the panel after a reload, which then says so.
 */
export class SubjectStore {
  private isTidy = false;

  constructor(private readonly folder: string) {}

  write(id: string, subject: object): void {
    try {
      fs.mkdirSync(this.folder, { recursive: true });
      // Not by the server, since a view is also kept when the server has stopped.
      const file = this.fileOf(id);
      fs.writeFileSync(`${file}.tmp`, JSON.stringify({ version: VERSION, subject }));
      patiently(() => fs.renameSync(`${file}.tmp`, file));
      if (!this.isTidy) this.tidy();
    } catch (error) {
      console.warn(`Inexact cannot keep this view over a reload. ${(error as Error).message}`);
    }
  }

  read<Subject>(id: string): Subject | undefined {
    try {
      const { version, subject } = JSON.parse(fs.readFileSync(this.fileOf(id), "utf8"));
      return version === VERSION ? subject : undefined;
    } catch {
      return undefined;
    }
  }

  remove(id: string): void {
    fs.rm(this.fileOf(id), RETRYING, () => {});
  }

  private tidy(): void {
    this.isTidy = true;
    for (const name of fs.readdirSync(this.folder)) {
      const file = path.join(this.folder, name);
      if (Date.now() - fs.statSync(file).mtimeMs > KEPT_MS) fs.rm(file, RETRYING, () => {});
    }
  }

  private fileOf(id: string): string {
    return path.join(this.folder, `${path.basename(id)}.json`);
  }
}
