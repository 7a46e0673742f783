import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { corpus, example, inexactJson, itWith, scratch, until } from "../support/tools";
import { goToLine, previewButton, runCommand, viewWith } from "./views";
import { packaged, photographFailure, startWorkbench } from "./workbench";

const MULTIPLIER = example("multiplier6.blif");
const PICTURE = ".stage[data-parts]";

describe("the views, used by mouse and keyboard", function () {
  this.timeout(400_000);
  let workbench, page;
  const violations = [];

  /** Opens a copy of a file in a new folder, with the side bar closed. */
  async function openFile(file) {
    if (!workbench) {
      workbench = await startWorkbench({
        install: [packaged()],
        settings: {
          "inexact.approximate.effort": 0.3,
          "window.autoDetectColorScheme": true,
          "window.restoreWindows": "preserve",
        },
      });
      ({ page } = workbench);
      await page.emulateMedia({ colorScheme: "dark" });
      page.on("console", (message) => {
        if (/Content Security Policy.*nonce/.test(message.text())) violations.push(message.text());
      });
    }
    const name = path.basename(file);
    const workspace = scratch({ [name]: fs.readFileSync(file) });
    await workbench.open(workspace(), { openFile: workspace(name) });
    await previewButton(page).waitFor();
    await page.locator(".part.sidebar").waitFor();
    await page.keyboard.press("Control+B");
    return workspace(name);
  }

  async function openPreview(file) {
    const copy = await openFile(file);
    await previewButton(page).click();
    const view = await viewWith(page, PICTURE);
    await view.locator(".legend", { hasText: "Weight" }).waitFor();
    return { copy, view };
  }

  /** In the dark theme and in the light one. */
  async function screenshots(view, name) {
    for (const colorScheme of ["light", "dark"]) {
      await page.emulateMedia({ colorScheme });
      await view.locator(`body.vscode-${colorScheme}`).waitFor({ state: "attached" });
      await view.evaluate(
        "new Promise((done) => requestAnimationFrame(() => setTimeout(done, 100)))",
      );
      await workbench.screenshot(`${name}-${colorScheme}`);
    }
  }

  const lineOf = (file, pattern) =>
    fs
      .readFileSync(file, "utf8")
      .split("\n")
      .findIndex((line) => pattern.test(line)) + 1;
  const ringOn = (view, name) => view.locator(`.ring[data-name="${name}"]:not([hidden])`).first();
  const status = (view, hasText) => view.locator(".status", { hasText }).waitFor();
  const cursorAt = (line) =>
    page.locator(".active-line-number", { hasText: new RegExp(`^${line}$`) }).waitFor();
  const toast = (hasText) => page.locator(".notification-toast", { hasText });

  async function middleOf(locator) {
    await locator.waitFor();
    const { x, y, width, height } = await locator.boundingBox();
    return [x + width / 2, y + height / 2];
  }

  async function find(view, name) {
    await view.getByRole("combobox", { name: "Find by name" }).fill(name);
    await view.getByRole("option", { name }).first().click();
    return middleOf(ringOn(view, name));
  }

  async function chooseFromMenu(at, name) {
    await page.mouse.click(...at, { button: "right" });
    const item = page.getByRole("menuitem", { name });
    await item.hover();
    await item.click({ delay: 150 });
  }

  async function savedText(file) {
    await page.locator(".tab.dirty").waitFor();
    await runCommand(page, "File: Save All Files");
    await page.locator(".tab.dirty").waitFor({ state: "detached" });
    return fs.readFileSync(file, "utf8");
  }

  after(() => workbench?.stop());
  afterEach(async function () {
    await photographFailure(workbench, this.currentTest);
    assert.deepEqual(violations, []);
  });

  itWith(["chromium"], "cross-probes both ways, follows edits, and outlives a reload", async () => {
    const { view } = await openPreview(MULTIPLIER);
    const [first, second] = [/ half3_4$/, / carry2_6$/].map((end) => lineOf(MULTIPLIER, end));
    await goToLine(page, first);
    const at = await middleOf(ringOn(view, "half3_4"));
    await goToLine(page, second);
    await ringOn(view, "carry2_6").waitFor();
    await page.mouse.click(...at);
    await cursorAt(first);
    await status(view, "1 selected");

    await page.keyboard.press("ArrowRight");
    await ringOn(view, "half3_4").waitFor({ state: "detached" });
    await page.keyboard.press("Enter");
    const next = await view.locator(".ring").getAttribute("data-name");
    await cursorAt(lineOf(MULTIPLIER, new RegExp(`half3_4 .*${next}$`)));
    await page.mouse.move(...(await find(view, "half3_4")));
    await view.locator(".tooltip", { hasText: /half3_4.*XOR[^]*Weight \d+\./ }).waitFor();
    await workbench.screenshot("schematic-hover");
    await page.mouse.move(0, 0);
    await page.keyboard.press("Minus");
    await page.keyboard.press("i");
    await status(view, /, \d\d selected/);
    await screenshots(view, "schematic");

    const parts = Number(await view.locator(PICTURE).getAttribute("data-parts"));
    await goToLine(page, first);
    await page.keyboard.insertText(".names a[0] nowhere extra\n1\n");
    await view.locator(".banner", { hasText: /last picture[^]*each row must be 2/ }).waitFor();
    await view.locator(`.stage[data-parts="${parts}"]`).waitFor();
    await workbench.screenshot("schematic-broken");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.insertText("1 1\n.names b[0] nowhere\n1 1");
    await view.locator(`.stage[data-parts="${parts + 2}"]`).waitFor();
    await view.locator(".banner").waitFor({ state: "hidden" });

    await view.getByRole("combobox", { name: "Colour by" }).selectOption("activity");
    await view.locator(".legend", { hasText: "Toggle rate" }).waitFor();
    await savedText(MULTIPLIER);
    await runCommand(page, "Developer: Reload Window");
    await until(() => view.isDetached(), "the reload");
    const restored = await viewWith(page, `.stage[data-parts="${parts + 2}"]`);
    await restored.locator(".legend", { hasText: "Toggle rate" }).waitFor();
    await status(restored, "selected");
  });

  itWith(
    ["chromium"],
    "approximates from the picture, and shows the diff and the report",
    async () => {
      const { view, copy } = await openPreview(MULTIPLIER);
      const stage = await view.locator(".stage").boundingBox();
      await page.keyboard.down("Shift");
      await page.mouse.move(stage.x + 2, stage.y + 2);
      await page.mouse.down();
      await page.mouse.move(stage.x + stage.width - 2, stage.y + stage.height - 2, { steps: 3 });
      await page.mouse.up();
      await page.keyboard.up("Shift");
      await status(view, /^(\d+) gates, \1 selected/);
      const { nets } = inexactJson("weights", MULTIPLIER);
      const light = Object.keys(nets).filter(
        (net) => !/^[ab]\[/.test(net) && nets[net].weight < 16,
      );
      await view.getByRole("slider").fill("4");
      await status(view, `, ${light.length} selected`);

      const at = await find(view, "p[4]");
      await chooseFromMenu(at, "Select Fan-in Cone");
      await status(view, /, [3-9]\d selected/);
      await chooseFromMenu(at, "Approximate Selected Gates…");
      await page.locator(".quick-input-box input").fill("24");
      await page.getByText("up to 24").first().waitFor();
      await page.keyboard.press("Enter");
      await toast("proved").getByRole("button", { name: "Visual Diff" }).click();
      const diff = await viewWith(page, ".legend:has-text('removed')");
      await diff.locator(".legend", { hasText: /[1-9]\d* removed/ }).waitFor();
      await runCommand(page, "View: Toggle Maximize Editor Group");
      await screenshots(diff, "diff");
      await diff.getByRole("combobox", { name: "Arrangement" }).selectOption("beside");
      await diff.getByRole("button", { name: "Next Change" }).click();
      await until(
        async () => (await diff.locator(".ring:visible").count()) === 2,
        "a ring in each pane",
      );
      await screenshots(diff, "diff-beside");

      await diff.getByRole("button", { name: "Error Report" }).click();
      const report = await viewWith(page, ".heat-map");
      assert.equal(await report.locator("h2 .badge.proved").count(), 3);
      assert.equal(
        await report
          .getByRole("list", { name: /each output bit/ })
          .getByRole("listitem")
          .count(),
        12,
      );
      const worst = report.locator(".worst button");
      await worst.click();
      await diff.locator(".values", { hasText: await worst.textContent() }).waitFor();
      await screenshots(diff, "worst-case");
      const [, expected, given] = /(\d+) expected, (\d+) given/.exec(await worst.textContent());

      await diff.getByRole("button", { name: "Apply" }).click();
      const text = await savedText(copy);
      const { wce } = inexactJson("compare", MULTIPLIER, copy).error;
      assert.equal(Number(wce.value), Math.abs(expected - given));
      assert.ok(wce.value > 0 && wce.value <= 24);
      const outside = fs.readFileSync(MULTIPLIER, "utf8").match(/^\.names .* \w+\d_([6-9]|10)$/gm);
      for (const line of outside) assert.ok(text.includes(line), `${line} is outside the cone`);
    },
  );

  itWith(["chromium"], "plots a front, and applies one point and then another", async () => {
    const copy = await openFile(MULTIPLIER);
    await runCommand(page, "Explore Trade-offs…");
    await page.getByRole("option", { name: /Worst-case error/ }).click();
    await page.getByText("Budgets for the worst-case error").waitFor();
    await page.locator(".quick-input-box input").fill("4 16 1% 128 400");
    await page.keyboard.press("Enter");
    const view = await viewWith(page, ".dot");
    await view.getByRole("status").filter({ hasText: "5 points" }).waitFor();
    for (const [point, budget] of [
      [4, 400],
      [3, 128],
    ]) {
      const dot = view.locator(`.dot[data-point="${point}"]`);
      await dot.click();
      await view.getByRole("button", { name: "Apply" }).click();
      await savedText(copy);
      const { wce } = inexactJson("compare", MULTIPLIER, copy).error;
      assert.ok(wce.value > 0 && wce.value <= budget);
      assert.match(
        await dot.getAttribute("aria-label"),
        new RegExp(`^wce (at most )?${wce.value},`),
      );
    }
    await view.getByRole("button", { name: "Visual Diff" }).click();
    await viewWith(page, ".legend:has-text('removed')");
    await screenshots(view, "explorer");
    await view.getByRole("combobox", { name: "Cost" }).selectOption("power");
    await view.getByRole("group", { name: /^power .* against worst-case error/ }).waitFor();
    await view.getByRole("button", { name: "Error Report" }).click();
    const report = await viewWith(page, ".heat-map");
    await runCommand(page, "View: Toggle Maximize Editor Group");
    await screenshots(report, "report");
  });

  itWith(["chromium"], "folds instances, keeps names as text, and exports", async () => {
    const name = "<img/src=x/onerror=alert(1)>";
    const text = fs
      .readFileSync(example("adder16.v"), "utf8")
      .replaceAll(/\bhalf\b/g, `\\${name} `);
    const { view, copy } = await openPreview(scratch({ "adder16.v": text })("adder16.v"));
    const parts = Number(await view.locator(PICTURE).getAttribute("data-parts"));
    await page.mouse.dblclick(...(await find(view, "bit3")));
    await view.locator(`.stage[data-parts="${parts + 2}"]`).waitFor();
    const at = await find(view, `bit3.${name}`);
    await page.mouse.move(...at);
    await view.locator(".tooltip", { hasText: name }).waitFor();
    assert.equal(await view.locator("img").count(), 0);
    await workbench.screenshot("schematic-instances");
    await chooseFromMenu(at, "Fold Instance");
    await view.locator(`.stage[data-parts="${parts}"]`).waitFor();

    await view.getByRole("button", { name: "Export Drawing…" }).click();
    await page.getByRole("option", { name: /^PDF/ }).click();
    await page.getByRole("option", { name: /^Simplified/ }).click();
    await until(
      async () => (await page.locator(".quick-input-box input").inputValue()).endsWith(".pdf"),
      "a name",
    );
    await page.getByRole("button", { name: "OK" }).click();
    await toast("Saved adder16.pdf").waitFor();
    assert.equal(fs.readFileSync(copy.replace(/v$/, "pdf"), "latin1").slice(0, 5), "%PDF-");
  });

  itWith(["chromium", "corpus"], "opens a large circuit as an overview and a cone", async () => {
    const file = corpus("epfl/multiplier.blif");
    const { view } = await openPreview(file);
    await goToLine(page, lineOf(file, /^\.names .* n9000$/));
    await ringOn(view, "n9000").waitFor();
    await status(view, /^\d\d of 27,062 gates/);
    await screenshots(view, "schematic-large");
    const shown = async () => parseInt(await view.locator(".status").textContent());
    const before = await shown();
    await view.getByRole("button", { name: "Show More" }).click();
    await until(async () => (await shown()) > 1.5 * before, "a larger cone");
    await view.locator(".overview rect").nth(150).click();
    await ringOn(view, "n9000").waitFor({ state: "detached" });
  });
});
