import assert from "node:assert/strict";
import fs from "node:fs";
import { operatorOf } from "../../../server/src/arithmetic/design/image/operator";
import { loadSource } from "../../../server/src/formats/files";
import { read } from "../../../server/src/load/read";
import { netlistAt } from "../../support/circuits";
import { pngOf, samplesOf } from "../../support/pictures";
import {
  corpus,
  corpusFiles,
  example,
  inexact,
  inexactJson,
  itWith,
  scratch,
} from "../../support/tools";

const [WIDTH, HEIGHT] = [13, 7];
const first = (x, y) => (x * 37 + y * y * 11) % 256;
const second = (x, y) => (x * y * 29 + 200) % 256;
const everyPixel = (pixel) =>
  Array.from({ length: WIDTH * HEIGHT }, (_, at) => pixel(at % WIDTH, Math.floor(at / WIDTH)));
const clamped = (value, most) => Math.min(Math.max(value, 0), most);

/** The first image under a 3 × 3 kernel. */
const convolved = (x, y, kernel) =>
  kernel.reduce(
    (sum, weight, at) =>
      sum +
      weight *
        first(
          clamped(x + (at % 3) - 1, WIDTH - 1),
          clamped(y + Math.floor(at / 3) - 1, HEIGHT - 1),
        ),
    0,
  );

describe("inexact image", () => {
  let at;
  const image = (circuit, filter, ...more) =>
    inexactJson("image", circuit, "--filter", filter, ...more, "-o", at("out.png"));

  before(() => {
    at = scratch({
      "first.png": pngOf(WIDTH, HEIGHT, first),
      "second.png": pngOf(WIDTH, HEIGHT, second, { colorType: 0 }),
    });
    const loa = "generate adder --width 8 --baseline loa --bits 4 -o".split(" ");
    inexactJson(...loa, at("loa.v"));
  });

  it("gives the textbook filters with an exact adder or multiplier", () => {
    inexactJson(..."generate multiplier --width 8 -o".split(" "), at("exact.blif"));
    const gradient = (x, y) =>
      Math.hypot(
        convolved(x, y, [-1, 0, 1, -2, 0, 2, -1, 0, 1]),
        convolved(x, y, [-1, -2, -1, 0, 0, 0, 1, 2, 1]),
      );
    const filters = {
      add: (x, y) => Math.round((first(x, y) + second(x, y)) / 2),
      blend: (x, y) => Math.round(first(x, y) * 0.6) + Math.round(second(x, y) * 0.4),
      mean: (x, y) => Math.round(convolved(x, y, new Array(9).fill(1)) / 9),
      sobel: (x, y) => Math.min(Math.round(gradient(x, y)), 255),
    };
    for (const circuit of [example("adder16.v"), at("exact.blif")]) {
      for (const [filter, pixel] of Object.entries(filters)) {
        const files = ["first.png", "second.png"].slice(0, /add|blend/.test(filter) ? 2 : 1);
        const { psnr, mse, mae } = image(circuit, filter, ...files.map((file) => at(file)));
        assert.deepEqual([psnr, mse, mae], ["Infinity", "0", "0"]);
        assert.deepEqual(samplesOf(at("out.png")), everyPixel(pixel), filter);
      }
    }
  });

  it("gives LOA's own sums, and their PSNR, MSE, MAE and difference", () => {
    const loa = (a, b) => ((a >> 4) + (b >> 4) + (((a & b) >> 3) % 2)) * 16 + ((a | b) % 16);
    const more = ["--exact", at("exact.png"), "--difference", at("difference.png")];
    const { psnr, mse, mae, largest } = image(
      at("loa.v"),
      "add",
      at("first.png"),
      at("second.png"),
      ...more,
    );
    const rough = everyPixel((x, y) => Math.round(loa(first(x, y), second(x, y)) / 2));
    assert.deepEqual(samplesOf(at("out.png")), rough);
    const distances = samplesOf(at("exact.png")).map((value, pixel) =>
      Math.abs(value - rough[pixel]),
    );
    const mean = (power) =>
      distances.reduce((sum, one) => sum + one ** power, 0) / distances.length;
    const expected = [10 * Math.log10(255 ** 2 / mean(2)), mean(2), mean(1)];
    assert.deepEqual(
      [psnr, mse, mae].map((one) => Number(one).toFixed(4)),
      expected.map((one) => one.toFixed(4)),
    );
    assert.deepEqual(
      samplesOf(at("difference.png")),
      distances.map((distance) => Math.round((distance * 255) / largest)),
    );
  });

  it("shows an error in every filter, for an adder and for a multiplier", () => {
    inexactJson(..."generate multiplier --width 8 --med 300 -o".split(" "), at("rough.v"));
    for (const circuit of [at("loa.v"), at("rough.v")]) {
      for (const filter of ["add", "blend", "mean", "sobel"]) {
        const { psnr } = image(circuit, filter);
        assert.ok(psnr > 15 && psnr < 60, `${filter}: ${psnr} dB`);
      }
    }
  });

  it("filters each colour, and keeps the opacity", () => {
    fs.writeFileSync(
      at("colour.png"),
      pngOf(3, 3, () => [10, 120, 250, 77]),
    );
    image(example("adder16.v"), "mean", at("colour.png"));
    assert.deepEqual(
      [0, 1, 2, 3].map((channel) => samplesOf(at("out.png"), channel)[4]),
      [10, 120, 250, 77],
    );
  });

  it("refuses what it cannot use, and writes nothing", () => {
    const png = fs.readFileSync(at("first.png"));
    const huge = Buffer.from(png);
    huge.writeUInt32BE(100_000_000, 16);
    const bad = scratch({
      "photo.png": "\xff\xd8 a JPEG",
      "cut.png": png.subarray(0, 60),
      "huge.png": huge,
      "xor.v": "module m(input [7:0] a, b, output [2:0] y); assign y = a[2:0] ^ b[2:0]; endmodule",
    });
    for (const [circuit, picture, message] of [
      [at("loa.v"), bad("photo.png"), /is not a PNG image/],
      [at("loa.v"), bad("cut.png"), /damaged or incomplete/],
      [at("loa.v"), bad("huge.png"), /the limit is 25 million/],
      [bad("xor.v"), at("first.png"), /does not behave like an adder or a multiplier/],
    ]) {
      const { status, stderr } = inexact(
        "image",
        circuit,
        "--filter",
        "mean",
        picture,
        "-o",
        bad("out.png"),
      );
      assert.match(stderr, message);
      assert.deepEqual([status, fs.existsSync(bad("out.png"))], [2, false]);
    }
    const over = inexact(
      "image",
      at("loa.v"),
      "--filter",
      "mean",
      at("first.png"),
      "-o",
      at("first.png"),
    );
    assert.match(over.stderr, /is the input file/);
  });

  itWith(["corpus"], "tells adders from multipliers, and finds their operands", () => {
    const plain = corpusFiles(/^evoapprox\/(add8u|mul8u)\/\w+u_[^_]+\.v$/).filter(
      (name) => !read(loadSource(corpus(name))).behavioural,
    );
    assert.ok(plain.length > 40);
    for (const name of plain) {
      const { kind } = operatorOf(netlistAt(corpus(name)));
      assert.equal(kind, name.includes("add8u") ? "adder" : "multiplier", name);
    }
    const signed = image(corpus("evoapprox/mul8s/mul8s_1KV8.v"), "blend");
    assert.deepEqual([signed.reading.slice(0, 19), signed.mse], ["a signed multiplier", "0"]);
    for (const [name, kind] of [
      ["bacs/adder8.blif", "adder"],
      ["bacs/adder32.blif", "adder"],
      ["epfl/adder.blif", "adder"],
      ["bacs/mult8.blif", "multiplier"],
      ["bacs/mult16.blif", "multiplier"],
      ["iscas/c6288.blif", "multiplier"],
    ]) {
      const operator = operatorOf(netlistAt(corpus(name)));
      assert.deepEqual([operator.kind, operator.errorAt(201, 77)], [kind, 0], name);
    }
  });
});
