// The drawing that runs in workers.
import type { DrawingFormat } from "../../../common/drawing/formats";
import type { OperandMap } from "../../../common/drawing/operand-map";
import type { Key } from "../../../common/drawing/picture";
import type { Framing, Scene } from "../../../common/drawing/scene";
import type { BatchResult } from "../../../common/results";
import type { Source } from "../formats/source";
import { read, type ReadOptions, soundCircuit } from "../load/read";
import type { Netlist } from "../netlist/netlist";
import type { Job } from "../runtime/job";
import type { Task } from "../runtime/workers";
import { type BatchRequest, drawBatch } from "./batch";
import { drawingOf, render, simplified } from "./export";
import { operandMap } from "./operand-map";
import { Model, type Pair, type Subject } from "./scene";

/** A question about a subject that the worker may still know by its id. Else it is asked again. */
export interface Question<About> {
  id: string;
  subject?: Subject;
  about: About;
}

const MOST_MODELS = 4;
const models = new Map<string, Model>();

export type ModelTask<About, Answer> = Task<Question<About>, Answer | undefined>;

function modelTask<About, Answer>(
  name: string,
  answer: (model: Model, about: About, job: Job) => Answer,
): ModelTask<About, Answer> {
  return {
    name,
    run({ id, subject, about }, job) {
      const model = models.get(id) ?? (subject && new Model(subject, job));
      if (!model) return undefined;
      models.delete(id);
      models.set(id, model);
      for (const old of [...models.keys()].slice(0, -MOST_MODELS)) models.delete(old);
      return answer(model, about, job);
    },
  };
}

export const sceneTask = modelTask<Framing, Scene>("scene", (model, framing, job) =>
  model.frame(framing, job),
);
export const findTask = modelTask<string, Key[]>("find", (model, text) => model.find(text));

export const operandMapTask: Task<Pair, OperandMap | undefined> = {
  name: "operand-map",
  run: operandMap,
};

export interface RenderRequest {
  /** A text of gates, which is simplified; or netlists, which are drawn as they are. */
  subject: { source: Source; read: ReadOptions } | { approximate: Netlist; exact?: Netlist };
  format: DrawingFormat;
}

export const renderTask: Task<RenderRequest, Uint8Array> = {
  name: "render",
  async run({ subject, format }, job) {
    if ("approximate" in subject)
      return render(drawingOf(subject.approximate, subject.exact, job), format, job);
    const netlist = await simplified(
      soundCircuit(read(subject.source, subject.read)),
      subject.read,
      job,
    );
    return render(drawingOf(netlist, undefined, job), format, job);
  },
};

export const batchTask: Task<BatchRequest, BatchResult, string> = { name: "batch", run: drawBatch };

export const drawingTasks: Task<never, unknown, never>[] = [
  sceneTask,
  findTask,
  operandMapTask,
  renderTask,
  batchTask,
];
