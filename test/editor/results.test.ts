import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { adderBlif } from "../support/circuits";
import { ADDER, BROKEN_SLICE, SLICE, TWO_TOPS } from "../support/slices";
import { inexact, inexactJson, itWith, ROOT, scratch } from "../support/tools";
import { answerFileDialog, runCommand, viewWith } from "./views";
import { photographFailure, startWorkbench } from "./workbench";

const USER = "module user (input [2:0] a, output [3:0] y);\n  add3 u (a, a, y);\nendmodule\n";
const guardedBy = (reference) =>
  `# inexact: reference ${reference}\n# inexact: budget wce=2\n${adderBlif(4, [1])}`;

describe("a result in the editor", () => {
  let workbench, page, at, outside;

  /** All tests share one window, since starting it takes most of the time. */
  async function open(name) {
    if (!workbench) {
      outside = scratch({ "exact.blif": adderBlif(4) });
      at = scratch({
        "rtl/top.v": ADDER,
        "rtl/slice.v": SLICE,
        "rtl/user.v": USER,
        "two tops.v": TWO_TOPS,
        "my sum #2.blif": adderBlif(4),
        "exact.blif": adderBlif(4),
        "guarded.blif": guardedBy(outside("exact.blif")),
        "explored.blif": guardedBy("exact.blif"),
        "out/.keep": "",
      });
      const settings = { "inexact.approximate.method": "prune", "inexact.approximate.effort": 1 };
      workbench = await startWorkbench({ settings });
      ({ page } = workbench);
      await workbench.open(at(), { extensionDevelopmentPath: ROOT, openFile: at(name) });
    } else {
      await runCommand(page, "Notifications: Clear All Notifications");
      await runCommand(page, "View: Close All Editors");
      await page.getByRole("treeitem", { name: path.basename(name), exact: true }).dblclick();
    }
    await page.locator(".statusbar-item", { hasText: "exact weights" }).waitFor();
  }

  const box = () => page.locator(".quick-input-box input");
  const toast = (hasText) => page.locator(".notification-toast", { hasText });
  const dialog = (hasText) => page.locator(".monaco-dialog-box", { hasText });
  const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
  const apply = (how = "") => press(page, `Apply Approximation ${how}`.trim());
  const lens = (hasText) => page.locator(".codelens-decoration a", { hasText }).waitFor();
  const textOf = (name) => fs.readFileSync(at(name), "utf8");

  /** Gives the prompt's message, once the result waits. */
  async function approximate(wce) {
    await runCommand(page, "Inexact: Approximate Circuit…");
    await page.locator(".quick-input-title", { hasText: "error allowed" }).waitFor();
    await box().fill(String(wce));
    const message = page.locator(".quick-input-message", { hasText: `off by up to ${wce},` });
    const said = await message.innerText();
    await page.keyboard.press("Enter");
    await page.locator(".monaco-diff-editor").waitFor();
    return said;
  }

  async function save() {
    await page.locator(".tab.active.dirty").waitFor();
    await runCommand(page, "File: Save All Files");
    await page.locator(".tab.active:not(.dirty)").waitFor();
  }

  after(() => workbench?.stop());
  afterEach(function () {
    return photographFailure(workbench, this.currentTest);
  });

  itWith(["chromium"], "is stale while a file that it read differs", async () => {
    await open("rtl/top.v");
    await approximate(1);
    fs.writeFileSync(at("rtl/slice.v"), BROKEN_SLICE);
    await toast(/top\.v is out of date.*slice\.v/).waitFor();
    await apply();
    await toast(/^slice\.v has changed/).waitFor();
    await workbench.screenshot("result-stale");
    assert.equal(await page.locator(".tab.dirty").count(), 0);
    fs.writeFileSync(at("rtl/slice.v"), SLICE);
  });

  itWith(
    ["chromium"],
    "is guarded by a copy of the whole design, which defines nothing",
    async () => {
      await open("rtl/top.v");
      await approximate(1);
      await apply("With Budget");
      await save();
      await lens("Within budget, proved");
      assert.deepEqual(fs.readdirSync(at("rtl")), ["slice.v", "top.v", "top.v.exact", "user.v"]);
      assert.equal(inexact("check", at("rtl/user.v")).status, 0);
      fs.writeFileSync(at("rtl/slice.v"), BROKEN_SLICE);
      await lens("Over budget");
      await workbench.screenshot("result-broken-by-neighbour");
    },
  );

  itWith(["chromium"], "warns that errors add up, and is no silent reference", async () => {
    await open("my sum #2.blif");
    assert.doesNotMatch(await approximate(2), /add up/);
    await apply();
    await save();
    assert.match(await approximate(6), /errors add up/);
    await apply("With Budget");
    await dialog("approximate already").waitFor();
    await workbench.screenshot("result-adds-up");
    assert.equal(fs.existsSync(at("my sum #2.exact.blif")), false);
    await press(dialog("approximate already"), "Count From This Text");
    await save();
    await lens("Within budget, proved");
  });

  itWith(["chromium"], "offers to change a budget that it breaks", async () => {
    await open("guarded.blif");
    assert.match(await approximate(12), /looser than the file's budget/);
    await apply();
    await dialog("wce=2").waitFor();
    await workbench.screenshot("result-over-budget");
    await press(dialog("wce=2"), "Apply and Change the Budget");
    await save();
    assert.match(textOf("guarded.blif"), /budget wce=12\n/);
    await lens("≤ 12");
    // The reference lies outside the workspace, and is watched all the same.
    fs.writeFileSync(outside("exact.blif"), "");
    await lens("The reference cannot be used");
  });

  itWith(["chromium"], "is reported and saved against its reference", async () => {
    await open("explored.blif");
    await runCommand(page, "Inexact: Explore Trade-offs…");
    await page.getByRole("option", { name: /^Worst-case error/ }).click();
    await page.locator(".quick-input-title", { hasText: "Budgets for" }).waitFor();
    await box().fill("12");
    await page.keyboard.press("Enter");
    const explorer = await viewWith(page, ".dot[data-point]");
    await explorer.locator('.dot[data-point="0"]').click();
    await press(explorer, "Save As…");
    await answerFileDialog(page, at("out/small"));
    await lens(/Within budget, proved.* ≤ 12/);
    assert.match(textOf("out/small.blif"), /reference \.\.\/exact\.blif\n/);
    const worst = inexactJson("compare", at("exact.blif"), at("out/small.blif")).error.wce.value;

    await page.locator(".tab", { hasText: "Trade-offs" }).click();
    await press(explorer, "Visual Diff");
    await press(await viewWith(page, ".legend:has-text('removed')"), "Error Report");
    const report = await viewWith(page, ".worst");
    const [, expected, given] = /(\d+) expected, (\d+) given/.exec(
      await report.locator(".worst").innerText(),
    );
    assert.equal(String(Math.abs(expected - given)), worst);
    await report.getByText(`error ≤ ${worst} proved, against exact.blif`).waitFor();
    await workbench.screenshot("result-report");
  });

  itWith(
    ["chromium"],
    "asks for the top, and draws in the format of the typed ending",
    async () => {
      await open("two tops.v");
      assert.equal(await page.locator(".squiggly-error").count(), 0);
      for (const [typed, saved, head] of [
        ["x.pdf", "x.pdf", /^%PDF-/],
        ["x", "x.svg", /<svg[^]*b\[1\]/],
      ]) {
        await runCommand(page, "Inexact: Export Drawing…");
        if (typed === "x.pdf") {
          await page.getByRole("option", { name: /^other/ }).waitFor();
          await workbench.screenshot("result-top");
          await page.getByRole("option", { name: /^other/ }).click();
        }
        await page.getByRole("option", { name: /^SVG/ }).click();
        await page.getByRole("option", { name: /^As written/ }).click();
        await answerFileDialog(page, at(typed));
        await toast(`Saved ${saved}`).waitFor();
        assert.match(textOf(saved), head);
      }
    },
  );
});
