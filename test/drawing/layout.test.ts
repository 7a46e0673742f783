import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { isLogic } from "../../common/drawing/picture";
import { pinOffset } from "../../common/drawing/symbols";
import { diffOf } from "../../server/src/drawing/diff";
import { hierarchyOf } from "../../server/src/drawing/hierarchy";
import { layOut } from "../../server/src/drawing/layout/layout";
import { diagramOf } from "../../server/src/drawing/parts";
import { Model } from "../../server/src/drawing/scene";
import { Cancelled } from "../../server/src/runtime/errors";
import { Job } from "../../server/src/runtime/job";
import {
  adderBlif,
  asBlif,
  circuitOf,
  netlistAt,
  netlistOf,
  randomCircuits,
} from "../support/circuits";
import { corpus, example, itWith } from "../support/tools";

const OPTIONS = { longestCaption: 14, mostSlots: 1e6 };
const pictureOf = (parts) => layOut(parts, OPTIONS, new Job());

function piecesOf({ segments }) {
  return Array.from({ length: segments.length / 4 }, (_, piece) => {
    const [x1, y1, x2, y2] = segments.slice(piece * 4, piece * 4 + 4);
    assert.ok(x1 === x2 || y1 === y2, "a wire is level or upright");
    return {
      left: Math.min(x1, x2),
      right: Math.max(x1, x2),
      top: Math.min(y1, y2),
      bottom: Math.max(y1, y2),
    };
  });
}

const touches = (a, b) =>
  a.left <= b.right && b.left <= a.right && a.top <= b.bottom && b.top <= a.bottom;
const pointAt = (x, y) => ({ left: x, right: x, top: y, bottom: y });
const insideOf = ({ x, y, width, height }) => ({
  left: x + 1,
  right: x + width - 1,
  top: y,
  bottom: y + height,
});

/** Reads the picture as an engineer would, by its lines alone, and expects the circuit's wiring. */
function checkGeometry({ parts, wires, width, height }) {
  const bodies = parts.map(insideOf);
  bodies.forEach((body, index) => {
    assert.ok(body.left > 0 && body.top > 0 && body.right < width && body.bottom < height);
    assert.equal(
      bodies.findIndex((other) => touches(body, other)),
      index,
      "parts lie apart",
    );
  });
  const drawn = wires.map((wire) => {
    const { x, y, width, height, pins } = parts[wire.part];
    const reached = new Set([
      pointAt(x + width, y + height / 2 + pinOffset(wire.pin, pins?.length ?? 1)),
    ]);
    const pieces = piecesOf(wire);
    for (const from of reached)
      for (const piece of pieces) if (touches(from, piece)) reached.add(piece);
    assert.equal(reached.size, pieces.length + 1, "a wire hangs together from its driver");
    assert.ok(
      !pieces.some((piece) => bodies.some((body) => touches(piece, body))),
      "no wire crosses a part",
    );
    return { wire, pieces };
  });
  const wiresAt = (point) =>
    drawn.filter(({ pieces }) => pieces.some((piece) => touches(piece, point)));
  for (const { x, y, height, inputs } of parts) {
    inputs.forEach((lead, pin) => {
      const found = wiresAt(pointAt(x, y + height / 2 + pinOffset(pin, inputs.length)));
      assert.deepEqual(
        found.map(({ wire }) => [wire.part, wire.pin]),
        [[lead.part, lead.pin]],
      );
    });
  }
  // Wires may cross, but one that ends or turns on another would look joined to it.
  for (const { wire, pieces } of drawn) {
    for (const end of pieces.flatMap(({ left, right, top, bottom }) => [
      pointAt(left, top),
      pointAt(right, bottom),
    ])) {
      const strangers = wiresAt(end).filter(
        (other) => other.wire.part !== wire.part || other.wire.pin !== wire.pin,
      );
      assert.deepEqual(
        strangers.map((other) => parts[other.wire.part].name),
        [],
        `joined to ${parts[wire.part].name}`,
      );
    }
  }
}

function modelOf(text) {
  const circuit = circuitOf(text);
  return new Model({ netlist: circuit.netlist, hierarchy: hierarchyOf(circuit) }, new Job());
}

describe("the schematic's layout", () => {
  it("wires any circuit exactly as its netlist does", () => {
    fc.assert(
      fc.property(randomCircuits({ maxGates: 40 }), (circuit) =>
        checkGeometry(pictureOf(diagramOf(netlistOf(asBlif(circuit))).parts)),
      ),
    );
  });

  it("does so for a diff, where rewiring can close cycles", () => {
    fc.assert(
      fc.property(randomCircuits(), fc.nat(), (circuit, seed) => {
        const gates = circuit.gates.map((gate, index) =>
          (index + seed) % 4 ? gate : { ...gate, fanins: gate.fanins.with(0, circuit.inputs[0]) },
        );
        const [exact, other] = [circuit, { ...circuit, gates }].map((one) =>
          netlistOf(asBlif(one)),
        );
        checkGeometry(pictureOf(diffOf(exact, other, new Job()).parts));
      }),
    );
  });

  itWith(["corpus"], "does so for published circuits", () => {
    for (const name of ["bacs/mult8.blif", "iscas/c880.blif"])
      checkGeometry(pictureOf(diagramOf(netlistAt(corpus(name))).parts));
  });

  it("puts the ports in word order, however they are declared", () => {
    const text =
      ".model m\n.inputs b1 a1 a0 b0\n.outputs y1 y0\n.names a0 b0 y0\n11 1\n.names a1 b1 y1\n11 1\n";
    const { parts } = pictureOf(diagramOf(netlistOf(text)).parts);
    const column = (shape) =>
      parts
        .filter((part) => part.shape === shape)
        .sort((a, b) => a.y - b.y)
        .map(({ name }) => name);
    assert.deepEqual(
      [column("input"), column("output")],
      [
        ["b0", "b1", "a0", "a1"],
        ["y0", "y1"],
      ],
    );
  });

  it("can be cancelled", () => {
    const { parts } = diagramOf(netlistOf(adderBlif(8)));
    assert.throws(() => layOut(parts, OPTIONS, new Job(() => true)), Cancelled);
  });

  it("folds instances, one by one or all", () => {
    const model = modelOf(fs.readFileSync(example("adder16.v"), "utf8"));
    const blocks = (framing) => {
      const { picture } = model.frame(framing, new Job());
      checkGeometry(picture);
      return picture.parts.filter(({ shape }) => shape === "instance").map(({ name }) => name);
    };
    assert.equal(blocks({}).length, 15);
    assert.ok(!blocks({ toggled: ["bit3"] }).includes("bit3"));
    assert.deepEqual(blocks({ isUnfolded: true, toggled: ["bit3"] }), ["bit3"]);
  });

  it("shows a large circuit as a cone that can be moved, grown and expanded", () => {
    const model = modelOf(adderBlif(700));
    const frame = (framing) => model.frame(framing, new Job());
    const names = (framing) =>
      frame(framing)
        .picture.parts.filter(isLogic)
        .map(({ name }) => name);
    const focus = model.find("S[350]")[0];
    const { picture, centre } = frame({ focus });
    checkGeometry(picture);
    assert.equal(centre, "net:s[350]");
    assert.ok(names({ focus }).includes("s[350]") && names({ focus }).length < 60);
    assert.ok(names({ focus, growth: 1 }).length > 1.5 * names({ focus }).length);
    const label = picture.parts.find(({ refers, name }) => refers && !/^[ab]\[/.test(name));
    assert.ok(!names({ focus }).includes(label.name));
    assert.ok(names({ focus, expanded: [label.refers] }).includes(label.name));
  });
});
