import { itemsOf } from "../netlist/int-list";
import { fanoutsOf, firstGate, type Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import type { Subgraph } from "./subgraph";

/** Labelling a subgraph takes time in the square of its size. */
const MOST_NODES = 3000;
/** A merge that would draw in more clusters than this, or search further for them, is given up. */
const MOST_CLUSTERS = 64;
const MOST_VISITS = 400;

export interface PartitionOptions {
  /** Largest subgraph, in inputs. Time doubles with each one; bounds tighten. */
  maxInputs: number;
  /** Whether a net's driver joins its readers only after all readers that can be joined are. */
  readersFirst: boolean;
}

interface Cluster extends Subgraph {
  /** Its place in a topological order of the clusters. */
  rank: number;
  /** The nodes that nodes of other clusters read. */
  exports: number[];
}

/**
 * Splits the gates into subgraphs of at most `maxInputs` inputs, in topological order.
 *
 * Bounds loosen wherever a net's readers lie in different subgraphs, since their effects must then
 * be added as if independent. So clusters are merged around each net's readers, under a limit that
 * rises step by step: adders and XORs close first, and the later cuts fall between them.
 */
export function partition(
  netlist: Netlist,
  { maxInputs, readersFirst }: PartitionOptions,
  job: Job,
): Subgraph[] {
  const clustering = new Clustering(netlist);
  const nets = Array.from({ length: netlist.size - 1 }, (_, index) => netlist.size - 1 - index);
  const steps = Array.from({ length: maxInputs - 1 }, (_, step) => step + 2);
  for (const limit of steps.filter((step) => !readersFirst || step <= 3 || step === maxInputs)) {
    for (let round = 0, merged = true; merged && round < 3; round++) {
      job.throwIfCancelled();
      merged = false;
      for (const net of nets) merged = clustering.joinReaders(net, limit) || merged;
      for (const net of nets) merged = clustering.joinDriver(net, limit, readersFirst) || merged;
    }
  }
  for (const net of nets) clustering.joinDriver(net, maxInputs, false);
  return clustering.subgraphs();
}

class Clustering {
  private readonly clusterOf: (Cluster | undefined)[];
  private readonly fanouts;

  constructor(private readonly netlist: Netlist) {
    this.fanouts = fanoutsOf(netlist);
    this.clusterOf = Array.from({ length: netlist.size }, (_, node) => {
      if (node < firstGate(netlist)) return undefined;
      const inputs = [...new Set([netlist.fanin0[node], netlist.fanin1[node]])].filter(
        (fanin) => fanin !== 0,
      );
      return { inputs, nodes: [node], exports: [node], rank: node };
    });
  }

  subgraphs(): Subgraph[] {
    const clusters = [...new Set(this.clusterOf)].filter((cluster) => cluster !== undefined);
    for (const cluster of clusters) cluster.nodes.sort((a, b) => a - b);
    return clusters.sort((a, b) => a.rank - b.rank);
  }

  /** Merges all clusters that read a net. */
  joinReaders(net: number, limit: number): boolean {
    const readers = this.readersOf(net);
    if (readers.length < 2) return false;
    return this.merge(readers, limit);
  }

  joinDriver(net: number, limit: number, onlyIfFree: boolean): boolean {
    const driver = this.clusterOf[net];
    const readers = this.readersOf(net).filter((reader) => reader !== driver);
    if (!driver || readers.length === 0) return false;
    if (onlyIfFree)
      limit = Math.min(
        limit,
        Math.max(driver.inputs.length, ...readers.map((reader) => reader.inputs.length)),
      );
    return this.merge([driver, ...readers], limit);
  }

  private readersOf(net: number): Cluster[] {
    const { starts, items } = this.fanouts;
    const readers: Cluster[] = [];
    for (
      let item = starts[net];
      item < starts[net + 1] && readers.length <= MOST_CLUSTERS;
      item++
    ) {
      const reader = this.clusterOf[items[item]] as Cluster;
      if (!readers.includes(reader)) readers.push(reader);
    }
    return readers;
  }

  /** The clusters that `seeds` reach along `next`, within their own span of ranks. */
  private reach(
    seeds: Cluster[],
    next: (cluster: Cluster) => Iterable<Cluster | undefined>,
  ): Set<Cluster> | undefined {
    const ranks = seeds.map((seed) => seed.rank);
    const [lowest, highest] = [Math.min(...ranks), Math.max(...ranks)];
    const reached = new Set(seeds);
    for (const cluster of reached) {
      if (reached.size > MOST_VISITS) return undefined;
      for (const other of next(cluster)) {
        if (other && other.rank > lowest && other.rank < highest) reached.add(other);
      }
    }
    return reached;
  }

  private inputsOf(clusters: Set<Cluster>): Set<number> {
    const inputs = new Set<number>();
    for (const cluster of clusters) {
      for (const input of cluster.inputs)
        if (!clusters.has(this.clusterOf[input] as Cluster)) inputs.add(input);
    }
    return inputs;
  }

  /** Merges the seeds with every cluster on a path between them, which keeps the partition acyclic. */
  private merge(seeds: Cluster[], limit: number): boolean {
    if (seeds.length > MOST_CLUSTERS) return false;
    const seedInputs = this.inputsOf(new Set(seeds)).size;
    // The clusters in between seldom take away more than two inputs.
    if (seedInputs > limit + 2) return false;
    const before = this.reach(seeds, (cluster) =>
      cluster.inputs.map((input) => this.clusterOf[input]),
    );
    const after =
      before &&
      this.reach(seeds, (cluster) => cluster.exports.flatMap((net) => this.readersOf(net)));
    if (!before || !after) return false;
    const members = new Set([...before].filter((cluster) => after.has(cluster)));
    const inputs = [...this.inputsOf(members)];
    if (inputs.length > limit || members.size > MOST_CLUSTERS) return false;
    const parts = [...members].sort((a, b) => b.nodes.length - a.nodes.length);
    if (parts.reduce((count, part) => count + part.nodes.length, 0) > MOST_NODES) return false;

    // As in Pearce and Kelly's dynamic topological sort, the affected clusters share out their ranks.
    const byRank = (a: Cluster, b: Cluster): number => a.rank - b.rank;
    const ranks = [...new Set([...before, ...after])].sort(byRank).map((cluster) => cluster.rank);
    const [earlier, later] = [before, after].map((side) =>
      [...side].filter((one) => !members.has(one)).sort(byRank),
    );
    const [merged, ...rest] = parts;
    [...earlier, merged].forEach((cluster, index) => (cluster.rank = ranks[index]));
    later.forEach((cluster, index) => (cluster.rank = ranks[ranks.length - later.length + index]));
    for (const node of rest.flatMap((part) => part.nodes)) {
      merged.nodes.push(node);
      this.clusterOf[node] = merged;
    }
    merged.inputs = inputs;
    const isRead = (net: number): boolean =>
      itemsOf(this.fanouts, net).some((reader) => this.clusterOf[reader] !== merged);
    merged.exports = parts.flatMap((part) => part.exports).filter(isRead);
    return true;
  }
}
