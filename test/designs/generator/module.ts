// A small clocked module, and its Verilog. Expressions are text, and may differ in its approximate twin.

export interface Signal {
  name: string;
  width: number;
  signed: boolean;
  /** Where the twin declares it otherwise. */
  inTwin?: object;
}

export interface Wire extends Signal {
  value: string;
}

export interface Reg extends Signal {
  start?: string;
  /** An active-low one is named `rst_n`. */
  reset?: { name: string; isAsynchronous: boolean; value: string };
  /** The first whose condition holds is taken, and an empty condition always holds. */
  branches: [condition: string, value: string][];
}

export interface Store extends Signal {
  size: number;
  start?: number[];
  write?: { enable: string; address: string; data: string };
}

export interface Func extends Signal {
  inputs: Signal[];
  body: string;
}

/** Some bits of an output. */
export interface Lane extends Signal {
  port: string;
  from: number;
  when?: string;
  modulo: boolean;
  headroom?: number;
}

/** An output that has no lane is kept exact. */
export interface Module {
  inputs: Signal[];
  outputs: Wire[];
  wires: Wire[];
  registers: Reg[];
  memories: Store[];
  functions: Func[];
  lanes: Lane[];
  assumptions: string[];
  exactWhen: string[];
  cycles?: number;
}

/** Stands for one text in the exact module, and for another in its twin. */
export function either(exact: string, approximate: string): string {
  return `«${exact}¦${approximate}»`;
}

export function versionOf(module: Module, version: "exact" | "twin"): Module {
  let text = JSON.stringify(module);
  while (text.includes("«"))
    text = text.replace(/«([^«¦»]*)¦([^«¦»]*)»/g, version === "exact" ? "$1" : "$2");
  const chosen = JSON.parse(text) as Module;
  if (version === "twin")
    for (const one of [...chosen.wires, ...chosen.registers, ...chosen.memories])
      Object.assign(one, one.inTwin);
  return { ...chosen, functions: chosen.functions.filter(({ name }) => text.includes(`${name}(`)) };
}

export function keptOf({ outputs, lanes }: Module): Wire[] {
  return outputs.filter(({ name }) => !lanes.some(({ port }) => port === name));
}

export function resetCondition(name: string): string {
  return name === "rst_n" ? "!rst_n" : name;
}

function declared({ name, width, signed }: Signal): string {
  return `${signed ? "signed " : ""}${width > 1 ? `[${width - 1}:0] ` : ""}${name}`;
}

function directivesOf(module: Module): string[] {
  const words = module.lanes.flatMap(({ name, port, from, width, signed, ...lane }) => {
    const bits = `${port}[${from + width - 1}:${from}]`;
    const clauses = `${lane.modulo ? " modulo" : ""}${lane.when ? ` when ${lane.when}` : ""}`;
    return [
      `word ${name} ${signed ? "signed" : "unsigned"} = ${bits}${clauses}`,
      ...(lane.headroom === undefined ? [] : [`headroom ${name}=${lane.headroom}`]),
    ];
  });
  return [
    ...words,
    ...keptOf(module).map(({ name }) => `keep ${name}`),
    ...module.assumptions.map((text) => `assume ${text}`),
    ...module.exactWhen.map((text) => `exact-when ${text}`),
    ...(module.cycles === undefined ? [] : [`cycles ${module.cycles}`]),
  ];
}

function processOf({ name, reset, branches }: Reg): string {
  const edge = reset?.name === "rst_n" ? "negedge" : "posedge";
  const events = reset?.isAsynchronous ? `posedge clk or ${edge} ${reset.name}` : "posedge clk";
  const all = reset ? [[resetCondition(reset.name), reset.value], ...branches] : branches;
  const statements = all.map(([when, value]) => `${when && `if (${when}) `}${name} <= ${value};`);
  return `always @(${events}) ${statements.join(" else ")}`;
}

function memoryLines({ name, start, write }: Store): string[] {
  const words = start?.map((value, at) => `${name}[${at}] = ${value};`);
  const writing = write && `if (${write.enable}) ${name}[${write.address}] <= ${write.data};`;
  return [
    ...(words ? [`initial begin ${words.join(" ")} end`] : []),
    ...(writing ? [`always @(posedge clk) ${writing}`] : []),
  ];
}

/** Of one version. */
export function textOf(module: Module): string {
  const { inputs, outputs, wires, registers, memories, functions } = module;
  const ports = [
    "input clk",
    ...inputs.map((one) => `input ${declared(one)}`),
    ...outputs.map((one) => `output ${declared(one)}`),
  ];
  const body = [
    ...functions.map((one) => {
      const list = one.inputs.map((input) => `input ${declared(input)}`).join(", ");
      return `function ${declared(one)}(${list}); ${one.name} = ${one.body}; endfunction`;
    }),
    ...registers.map((one) => `reg ${declared(one)}${one.start ? ` = ${one.start}` : ""};`),
    ...memories.map((one) => `reg ${declared(one)} [0:${one.size - 1}];`),
    ...wires.map((one) => `wire ${declared(one)} = ${one.value};`),
    ...registers.map(processOf),
    ...memories.flatMap(memoryLines),
    ...outputs.map(({ name, value }) => `assign ${name} = ${value};`),
  ];
  return [
    ...directivesOf(module).map((line) => `// inexact: ${line}`),
    `module top (${ports.join(", ")});`,
    ...body.map((line) => `  ${line}`),
    "endmodule\n",
  ].join("\n");
}
