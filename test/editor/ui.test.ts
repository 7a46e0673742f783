import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { adderBlif } from "../support/circuits";
import { corpus, example, inexactJson, itWith, scratch, until } from "../support/tools";
import { PRODUCT, TOP } from "../support/two-files";
import { answerFileDialog, viewWith } from "./views";
import { packaged, photographFailure, startWorkbench } from "./workbench";

const ENDLESS = { "inexact.approximate.effort": 0, "inexact.approximate.seconds": 86_400 };

describe("the installed extension, used by mouse and keyboard", () => {
  let workbench, page;

  /** Opens a new folder that holds these files, with the first in an editor. */
  async function openFolder(files = {}) {
    workbench ??= await startWorkbench({
      install: [packaged()],
      settings: { "inexact.approximate.effort": 0.5 },
    });
    ({ page } = workbench);
    const folder = scratch(files);
    const [first] = Object.keys(files);
    await workbench.open(folder(), first ? { openFile: folder(first) } : {});
    await page
      .locator(first ? ".view-line" : ".explorer-folders-view")
      .first()
      .waitFor();
    return folder;
  }

  const weightsShown = () =>
    page.locator(".statusbar-item", { hasText: /(exact|PP-Int) weights/ }).waitFor();

  async function openFile(file) {
    const folder = await openFolder({ [path.basename(file)]: fs.readFileSync(file) });
    await weightsShown();
    return folder(path.basename(file));
  }

  async function runCommand(title) {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(`>${title}`);
    await page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first().click();
  }

  async function giveBudget(budget, bound) {
    await page.locator(".quick-input-title", { hasText: "error allowed" }).waitFor();
    await page.locator(".quick-input-box input").fill(budget);
    await page.getByText(`off by up to ${bound}`).first().waitFor();
  }

  async function pressInStep(label) {
    const button = page.locator(".getting-started-step.expanded .monaco-button", {
      hasText: label,
    });
    await button.waitFor();
    // The walkthrough focuses a step 250 ms after it opens, which would close a prompt. A longer
    // timer of the same page ends after that one, however busy the machine is.
    await page.evaluate(() => new Promise((resolve) => setTimeout(resolve, 500)));
    await button.click();
  }

  const toast = (text) => page.locator(".notification-toast", { hasText: text });

  async function save() {
    await page.locator(".tab.active.dirty").waitFor();
    await page.keyboard.press("Control+S");
    await page.locator(".tab.active:not(.dirty)").waitFor();
  }

  after(() => workbench?.stop());
  afterEach(function () {
    return photographFailure(workbench, this.currentTest);
  });

  for (const [needs, file, line, budget, bound] of [
    [[], example("multiplier6.blif"), 96, "0.5%", 20],
    [["corpus"], corpus("bacs/mult8.blif"), 200, "115", 115],
    [["corpus"], corpus("evoapprox/mul8u/mul8u_1JFF.v"), 90, "1577", 1577],
  ]) {
    const name = path.parse(file).name;
    itWith(
      ["chromium", ...needs],
      `hovers, right-clicks, applies and undoes on ${name}`,
      async () => {
        const copy = await openFile(file);
        await page.keyboard.press("Control+G");
        await page.keyboard.type(`${line}\n`);
        const hint = page.locator(".view-line span span", { hasText: /^\W?±/ }).nth(9);
        await hint.waitFor();
        assert.ok((await page.locator(".glyph-margin-widgets .cgmr").count()) > 5, "heat marks");
        const colours = () =>
          page.$$eval(
            ".view-line span span",
            (spans) => new Set(spans.map((span) => getComputedStyle(span).color)).size,
          );
        await until(async () => (await colours()) >= 5, "colours");
        const box = await hint.boundingBox();
        await page.mouse.move(box.x - 25, box.y + 8);
        await page.mouse.move(box.x - 22, box.y + 9);
        await page.locator(".monaco-hover", { hasText: "Exact interval" }).waitFor();
        await workbench.screenshot(`${name}-hover`);

        await page.mouse.click(box.x - 22, box.y + 9, { button: "right" });
        const item = page.getByRole("menuitem", { name: "Approximate Circuit…" });
        await item.hover();
        await workbench.screenshot(`${name}-menu`);
        await item.click({ delay: 150 });
        await giveBudget(budget, bound);
        await workbench.screenshot(`${name}-budget`);
        await page.keyboard.press("Enter");
        await toast("proved by simulating every input").waitFor();
        await page
          .locator(".monaco-diff-editor .line-delete")
          .first()
          .waitFor({ state: "attached" });
        await workbench.screenshot(`${name}-diff`);

        await page.getByRole("button", { name: "Apply", exact: true }).click();
        await save();
        const worst = Number(inexactJson("compare", file, copy).error.wce.value);
        assert.ok(worst > 0 && worst <= bound);
        await page.keyboard.press("Control+Z");
        await save();
        assert.equal(fs.readFileSync(copy, "utf8"), fs.readFileSync(file, "utf8"));
      },
    );
  }

  itWith(["chromium"], "approximates behavioural Verilog with its own Yosys", async () => {
    const folder = await openFolder({ "top.v": TOP, "product.v": PRODUCT });
    const texts = () => ["top.v", "product.v"].map((name) => fs.readFileSync(folder(name), "utf8"));
    await runCommand("Inexact: Approximate Circuit…");
    await giveBudget("total=400", 400);
    await workbench.screenshot("design-budget");
    await page.keyboard.press("Enter");
    await page.locator(".quick-input-message", { hasText: "'total' adds at most" }).waitFor();
    await workbench.screenshot("design-cycles");
    await page.keyboard.type("4\n");
    await page.locator(".view-line", { hasText: /Outputs:.total/ }).waitFor();
    await page.locator(".tab", { hasText: "product.v:" }).waitFor();
    await workbench.screenshot("design-diff");
    await page.getByRole("button", { name: "Apply", exact: true }).click();
    await page.getByRole("button", { name: "Save Them", exact: true }).click();
    await until(() => texts().every((text) => /endfunction/.test(text)), "both files");
    assert.match(texts()[0], /inexact: cycles 4/);
    await page.locator(".view-line").first().click();
    await page.keyboard.press("Control+Z");
    // Save All only sees tabs, and the editor opens one for a changed file after a moment.
    for (const name of ["top.v", "product.v"])
      await page.locator(".tab.dirty", { hasText: name }).first().waitFor();
    await runCommand("File: Save All Files");
    await until(() => texts().join() === [TOP, PRODUCT].join(), "both files as they were");
    const [environment] = workbench.servers().map((pid) => fs.readFileSync(`/proc/${pid}/environ`));
    const folders = /\0PATH=([^\0]*)/.exec(`\0${environment}`)[1].split(":");
    assert.ok(!folders.some((one) => fs.existsSync(`${one}/yosys`)), "no Yosys on PATH");
  });

  itWith(["chromium"], "explores a design once told its cycles, and saves a folder", async () => {
    const settings = JSON.stringify({ "inexact.approximate.effort": 0.01 });
    const files = { "top.v": TOP, "product.v": PRODUCT, ".vscode/settings.json": settings };
    const folder = await openFolder(files);
    await runCommand("Inexact: Explore Trade-offs…");
    await page.getByRole("option", { name: /^Worst-case error/ }).click();
    await page.locator(".quick-input-title", { hasText: "Budgets for" }).waitFor();
    await page.locator(".quick-input-box input").fill("800");
    await page.keyboard.press("Enter");
    await page.locator(".quick-input-message", { hasText: "'total' adds at most" }).waitFor();
    await page.locator(".quick-input-box input").fill("4");
    await page.locator(".quick-input-box input").press("Enter");
    const explorer = await viewWith(page, "p:has-text('total adds at most 4 times')");
    await explorer.locator('.dot[data-point="0"]').click();
    await explorer.getByRole("button", { name: "Save As…" }).click();
    await page.getByRole("option", { name: /^A Folder/ }).click();
    await answerFileDialog(page, folder("small"));
    await page
      .locator(".view-line", { hasText: /Replaces/ })
      .first()
      .waitFor();
    assert.match(fs.readFileSync(folder("small/product.v"), "utf8"), /endfunction/);
    const pair = [folder("top.v"), folder("small/top.v")];
    assert.equal(inexactJson("compare", ...pair, "--wce", 800, "--metrics", "er").verdict, "holds");
  });

  itWith(
    ["chromium"],
    "leads a new user through the walkthrough, and cancels a search",
    async () => {
      await openFolder({ "notes.txt": "", ".vscode/settings.json": JSON.stringify(ENDLESS) });
      await runCommand("Welcome: Open Walkthrough...");
      await page.locator(".quick-input-list .monaco-list-row", { hasText: "with Inexact" }).click();
      await pressInStep("Open Example");
      await page.locator(".view-line", { hasText: /module.filter/ }).waitFor();
      await workbench.screenshot("walkthrough");
      await runCommand("View: Revert and Close Editor");
      await page.locator(".getting-started-step", { hasText: "Look at a netlist" }).click();
      await pressInStep("Open Netlist");
      await weightsShown();
      await page.locator(".getting-started-step", { hasText: "Approximate it" }).click();
      await pressInStep("Approximate");
      await giveBudget("1%", 40);
      await page.keyboard.press("Enter");
      await toast(/Best area so far.*−[1-9]/).waitFor();
      await workbench.screenshot("progress");
      await page.getByRole("button", { name: "Cancel", exact: true }).click();
      await page.getByRole("button", { name: "Review", exact: true }).click();
      await toast("proved by").getByRole("button", { name: "Apply", exact: true }).click();
      await page.locator(".monaco-diff-editor").waitFor({ state: "detached" });
      await workbench.screenshot("walkthrough-applied");
      await runCommand("View: Revert and Close Editor");
    },
  );

  itWith(["chromium"], "leaves no server behind when its window closes", async () => {
    await openFile(example("multiplier6.blif"));
    assert.ok(workbench.servers().length > 0);
    await page.goto("about:blank");
    await until(() => workbench.servers().length === 0, "the server to end");
  });

  itWith(["chromium"], "shows a broken budget in a lens that opens the report", async () => {
    await openFolder({
      "adder.blif": `# inexact: reference exact.blif\n# inexact: budget wce=7 er=0.5\n${adderBlif(8, [3])}`,
      "exact.blif": adderBlif(8),
    });
    await page.locator(".codelens-decoration a", { hasText: "Over budget" }).click();
    await (await viewWith(page, ".worst")).getByText(/^a=\d+ b=\d+: \d+ expected/).waitFor();
    await workbench.screenshot("budget");
  });
});
