// One version of a document as its schematic sees it: the ways between parts, text and analysis.
import crypto from "node:crypto";
import type { Position, Range } from "vscode-languageserver-types";
import { type Key, nameIn, type Overview } from "../../../common/drawing/picture";
import type { SelectionQuery } from "../../../common/drawing/scene";
import type { Shading, ShadingQuery } from "../../../common/drawing/shading";
import type { Roles } from "../arithmetic/recognition/roles";
import { rolesTask } from "../arithmetic/recognition/tasks";
import { hierarchyOf, placeOfInstance, placeOfNode } from "../drawing/hierarchy";
import { overviewOf } from "../drawing/overview";
import type { Subject } from "../drawing/scene";
import { cone, lighterThan } from "../drawing/selection";
import { type Classes, classesOf, weightBits } from "../drawing/shading";
import type { Circuit } from "../formats/circuit";
import { offsetAt, type Span } from "../formats/source";
import { gateLevels } from "../netlist/gates";
import { isGate } from "../netlist/netlist";
import { InputError } from "../runtime/errors";
import { Job } from "../runtime/job";
import { pool } from "../runtime/pool";
import { type Analysis, analysisTask } from "../weights/analysis";
import type { Metric } from "../weights/interval";
import { bestWeights, type Document, rangeOf, siteAt } from "./document";
import { describeNode } from "./hover";

const IDENTIFIER = /[A-Za-z_][\w$]*/g;

/** How the gates are to be weighed. */
export interface Weighing {
  metric: Metric;
  subgraphInputs: number;
}

export class Probe {
  readonly id = crypto.randomUUID();
  private nodes?: Map<string, number>;
  /** For behavioural Verilog, which the workspace does not analyse. */
  private readonly ownAnalysis: Analysis = {};
  private isAnalysed = false;

  constructor(
    private readonly document: Document,
    private readonly circuit: Circuit,
  ) {}

  readonly subject = (): Subject => ({
    netlist: this.circuit.netlist,
    hierarchy: hierarchyOf(this.circuit),
  });

  /** The document with the gates and the analysis that the schematic shows. */
  private get analysed(): Document {
    const { document, circuit } = this;
    return document.behavioural ? { ...document, circuit, analysis: this.ownAnalysis } : document;
  }

  async shading(params: ShadingQuery, settings: Weighing, job: Job): Promise<Shading> {
    const { netlist } = this.circuit;
    if (this.document.behavioural && !this.isAnalysed) await this.analyse(settings, job);
    const { analysis } = this.analysed;
    const roles = async (): Promise<Roles> =>
      (this.document.roles ??= await pool.run(rolesTask, netlist, job, "terminate"));
    const classes = await classesOf(netlist, params.colouring, analysis, roles);
    const { adderOf } = classes;
    const highest = (names: string[]): number =>
      names.reduce((most, name) => {
        const node = this.nodeNamed(name);
        return node === undefined ? most : Math.max(most, classes.classOf(node));
      }, -1);
    return {
      legend: classes.legend,
      classes: params.groups.map(highest),
      adders: adderOf && params.groups.map(([name = ""]) => adderOf[this.nodeNamed(name) ?? 0]),
      notice: classes.notice,
      weightBits: weightBits(analysis),
      overview: params.withOverview ? this.overview(classes) : undefined,
    };
  }

  explain(key: Key): string | null {
    const node = this.nodeOf(key);
    return node ? describeNode(this.analysed, this.circuit.netlist, node).join("\n\n") : null;
  }

  place(key: Key): Range | null {
    const { source, behavioural } = this.document;
    const span = behavioural ? this.namesake(key) : this.ownPlace(key);
    return span ? rangeOf(source, span) : null;
  }

  partsAt(position: Position): Key[] {
    const { source, behavioural } = this.document;
    const { names } = this.circuit.netlist;
    const offset = offsetAt(source, position);
    if (!behavioural) {
      const nodes = siteAt(this.circuit, offset)?.nodes ?? [];
      return [...new Set(nodes)].map((node): Key => `net:${names[node]}`);
    }
    const word = [...source.text.matchAll(IDENTIFIER)].find(
      (match) => match.index <= offset && offset <= match.index + match[0].length,
    )?.[0];
    return names
      .filter((name) => name === word || name.startsWith(`${word}[`))
      .map((name): Key => `net:${name}`);
  }

  select(query: SelectionQuery): string[] {
    const { netlist } = this.circuit;
    if ("cone" in query) {
      const roots = query.of.flatMap((key) => this.nodeOf(key) ?? []);
      return cone(netlist, roots, query.cone);
    }
    const weights = bestWeights(this.analysed);
    if (!weights) throw new InputError("The weights are not known yet.");
    const limit = 1n << BigInt(query.belowPower);
    return lighterThan(netlist, weights, this.analysed.analysis.feedsKeptOutput, limit);
  }

  private async analyse({ metric, subgraphInputs }: Weighing, job: Job): Promise<void> {
    const receive = (part: Analysis): void => void Object.assign(this.ownAnalysis, part);
    const request = { netlist: this.circuit.netlist, metric, subgraphInputs };
    await pool.run(analysisTask, request, new Job(() => job.cancelled, receive));
    this.isAnalysed = true;
  }

  private overview({ legend, classOf }: Classes): Overview {
    const { netlist } = this.circuit;
    const depths = gateLevels(netlist);
    const deepest = depths.reduce((most, depth) => Math.max(most, depth), 0);
    return overviewOf(deepest, legend.labels.length, (emit) =>
      netlist.names.forEach((name, node) => {
        if (isGate(netlist, node)) emit(`net:${name}`, depths[node], classOf(node));
      }),
    );
  }

  private nodeNamed(name: string): number | undefined {
    this.nodes ??= new Map(this.circuit.netlist.names.map((one, node) => [one, node]));
    return name === "" ? undefined : this.nodes.get(name);
  }

  private nodeOf(key: Key): number | undefined {
    const { outputs, outputNames } = this.circuit.netlist;
    if (key.startsWith("output:")) return outputs[outputNames.indexOf(nameIn(key))];
    return key.startsWith("net:") ? this.nodeNamed(nameIn(key)) : undefined;
  }

  /** A gate from another file has the place of the instance that brings it in. */
  private ownPlace(key: Key): Span | undefined {
    const { circuit } = this;
    const node = this.nodeOf(key);
    if (node === undefined) {
      const place = key.startsWith("instance:") ? placeOfInstance(circuit, nameIn(key)) : undefined;
      return place?.source === circuit.source ? place : undefined;
    }
    const statement = circuit.statementOfNode[node];
    return (
      placeOfNode(circuit, node) ??
      (statement < 0 ? undefined : circuit.top.statementSpan(statement))
    );
  }

  /** Synthesis keeps no places, but the names of ports and of some wires. */
  private namesake(key: Key): Span | undefined {
    const name = nameIn(key).replace(/\[.*$/, "");
    const found = [...this.document.source.text.matchAll(IDENTIFIER)].find(
      ([word]) => word === name,
    );
    return found && { start: found.index, end: found.index + name.length };
  }
}
