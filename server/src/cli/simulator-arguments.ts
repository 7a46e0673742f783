import { Command, type ParseOptionsResult } from "commander";

const FLAGS = { define: "--define", incdir: "--include" };

/** Takes `+define+A=1+B` and `+incdir+one+two` as simulators do: as a flag for each part. */
export class SimulatorCommand extends Command {
  override createCommand(name?: string): Command {
    return new SimulatorCommand(name);
  }

  override parseOptions(words: string[]): ParseOptionsResult {
    const optionOf = (word: string): Command["options"][number] | undefined =>
      this.options.find(({ short, long }) => word === short || word === long);
    const expanded: string[] = [];
    for (let at = 0; at < words.length; at++) {
      const word = words[at];
      if (word === "--") return super.parseOptions([...expanded, ...words.slice(at)]);
      const [, kind, parts] = /^\+(define|incdir)\+(.*)$/s.exec(word) ?? [];
      const flag = FLAGS[kind as keyof typeof FLAGS];
      if (flag && optionOf(flag))
        expanded.push(...parts.split("+").flatMap((part) => (part ? [flag, part] : [])));
      else if (optionOf(word)?.required) expanded.push(...words.slice(at, ++at + 1));
      else expanded.push(word);
    }
    return super.parseOptions(expanded);
  }
}
