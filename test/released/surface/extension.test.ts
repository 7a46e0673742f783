import assert from "node:assert/strict";
import fs from "node:fs";
import { chromium } from "playwright-core";
import { findTool, HANG_MS, itWith } from "../../support/tools";
import { folder } from "../folder";
import { assertKeeps, released, releasedPath } from "./describe";
import { startEditor, webviewPanel } from "./editor";

describe("the released extension", () => {
  let here, editor, browser;

  before(async () => {
    here = folder();
    fs.cpSync(releasedPath("storage"), here.at("storage"), { recursive: true });
    const [uri, text] = ["file:///project/adder4.v", here.text("adder4.v")];
    editor = await startEditor({ storage: here.at("storage"), uri, text });
  });

  after(async () => {
    await browser?.close();
    await editor.stop();
  });

  it("has a handler for each command", () => {
    assertKeeps([...editor.commands.keys()], released("manifest.json").commands);
  });

  for (const [options, flags] of [
    [{ wce: "10%", effort: 0.05 }, "--wce 10% --effort 0.05"],
    [{ budget: "med=1", method: "prune", effort: 5 }, "--med 1 --method prune --effort 5"],
    [{ wce: 3, method: "prune", seconds: 300 }, "--wce 3 --method prune --time 300"],
  ]) {
    it(`does for a key binding's ${JSON.stringify(options)} what the command line does`, async () => {
      const [result] = await Promise.all([
        editor.commands.get("inexact.approximate")(options),
        here.json(`approximate adder4.v ${flags} --jobs 1 -o out.v`),
      ]);
      assert.equal(result?.text, here.text("out.v"), editor.errors.join("\n"));
    });
  }

  /** Restores a view as after a reload: `storage/` holds its subject, and the editor its page's state. */
  async function restore(kind) {
    browser ??= await chromium.launch({
      executablePath: findTool("chromium"),
      timeout: HANG_MS,
      args: ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-background-networking"],
    });
    const state = released("view-states.json")[kind];
    const { panel, show } = webviewPanel();
    await editor.serializers.get(`inexact.${kind}`).deserializeWebviewPanel(panel, state);
    assert.match(panel.webview.html, /<script/, "The view was not restored.");
    const page = await browser.newPage({ viewport: { width: 900, height: 300 } });
    page.setDefaultTimeout(HANG_MS);
    await show(page, state);
    return page;
  }

  const chosen = (page, name) => page.getByRole("combobox", { name }).inputValue();

  itWith(["chromium"], "restores a stored schematic, its colouring and selection", async () => {
    const page = await restore("schematic");
    assert.match(await page.getByText(/8 gates/).textContent(), /2 selected/);
    assert.equal(await chosen(page, "Colour by"), "activity");
  });

  itWith(["chromium"], "restores a stored diff, side by side", async () => {
    const page = await restore("diff");
    await page.getByText(/\d+ rewired/).waitFor();
    assert.match(await page.locator("body").innerText(), /43\.6 → 18\.8[^]*5 rewired/);
    assert.equal(await chosen(page, "Arrangement"), "beside");
  });

  itWith(["chromium"], "restores a stored error report, scrolled down", async () => {
    const page = await restore("report");
    assert.match(await page.getByText(/expected/).textContent(), /a=0 b=0: 0 expected, 3 given/);
    assert.ok(await page.evaluate("scrollY > 0"));
  });

  itWith(["chromium"], "restores a stored explorer, its cost and chosen point", async () => {
    const page = await restore("explorer");
    await page.getByText("2 points").waitFor();
    assert.match(await page.locator("body").innerText(), /Area 43\.6 → 18\.8/);
    assert.equal(await chosen(page, "Cost"), "power");
  });
});
