// A BLIF file as it is parsed, before its calls are connected.
import type { Module } from "../module";
import type { Place } from "../source";
import type { Override } from "../cells/parameters";

export interface Binding {
  pin: string;
  pinPlace: Place;
  net: string;
  netPlace: Place;
}

/** A `.subckt` or `.gate`, whose model may be defined further down. */
export interface Call {
  model: string;
  place: Place;
  name?: string;
  bindings: Binding[];
  parameters: Override[];
  statement: number;
}

export class Model {
  readonly calls: Call[] = [];
  readonly nets = new Map<string, number>();

  constructor(readonly module: Module) {}

  net(name: string): number {
    let net = this.nets.get(name);
    if (net === undefined) this.nets.set(name, (net = this.module.addNet(name)));
    return net;
  }
}

export interface BlifFile {
  models: Model[];
  /** The file names of `.search`. */
  searches: Place[];
}
