import assert from "node:assert/strict";
import { inexactJson, itWith, ROOT, scratch } from "../support/tools";
import { runCommand } from "./views";
import { photographFailure, startWorkbench } from "./workbench";

describe("designing arithmetic in the editor", function () {
  this.timeout(400_000);
  let workbench, page, workspace;

  async function start() {
    if (workbench) return;
    workbench = await startWorkbench({ settings: { "inexact.approximate.seconds": 60 } });
    ({ page } = workbench);
    workspace = scratch({
      "trace.csv": "a,b\n1,2\n3,0\n7,5\n",
    });
    inexactJson("generate", "adder", "--width", 8, "--med", 7.5, "-o", workspace("rough.v"));
    await workbench.open(workspace(), {
      extensionDevelopmentPath: ROOT,
      openFile: workspace("rough.v"),
    });
    await page.locator(".statusbar-item", { hasText: /weights/ }).waitFor();
  }

  const box = () => page.locator(".quick-input-box input");
  const row = (text) =>
    page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first();
  const line = (text) => page.locator(".view-line", { hasText: text }).first();
  const panel = () =>
    page.frameLocator("iframe.webview.ready:visible").last().frameLocator("#active-frame");

  async function command(title) {
    await page.locator(".statusbar").click({ position: { x: 500, y: 8 } });
    await page.keyboard.press("F1");
    await box().fill(`>Inexact: ${title}`);
    await row(title).click();
  }

  async function type(prompt, text) {
    await page.locator(".quick-input-message", { hasText: prompt }).waitFor();
    await box().fill(text);
    await page.keyboard.press("Enter");
  }

  after(() => workbench?.stop());
  afterEach(function () {
    return photographFailure(workbench, this.currentTest);
  });

  itWith(["chromium"], "previews an adder on the bundled images", async () => {
    await start();
    await command("Preview on Image");
    await row("The bundled images").click();
    const flags = ["--filter", "add", "-o", workspace("sum.png")];
    const { psnr } = inexactJson("image", workspace("rough.v"), ...flags);
    await panel()
      .getByText(`PSNR ${Number(Number(psnr).toPrecision(4))} dB`)
      .waitFor();
    const widths = await panel()
      .locator("img")
      .evaluateAll((images) =>
        Promise.all(images.map((one) => one.decode().then(() => one.naturalWidth))),
      );
    assert.deepEqual(widths, new Array(12).fill(256));
    await workbench.screenshot("design-image");
    await page.locator(".tab", { hasText: "on an image" }).click({ button: "middle" });
  });

  itWith(["chromium"], "makes the paper's adder, and refuses a target below zero", async () => {
    await start();
    await command("New Approximate Adder");
    await row("Classic").waitFor();
    await workbench.screenshot("design-methods");
    await row("The cheapest ripple adder").click();
    await type("The bits of each operand", "8");
    await type("mean error distance", "-1");
    await type("The nearest is 0", "2.9");
    await row("paper").click();
    await row("Uniform").click();
    await row("Verilog").click();
    await line(/med.2\.875.\(proved\)/).waitFor();
    await workbench.screenshot("design-adder");
  });

  itWith(["chromium"], "searches adders for a trace, and opens the chosen one", async () => {
    await start();
    await command("New Approximate Adder");
    await row("Any cell at each bit").click();
    await type("The bits of each operand", "6");
    await type("Limits on any of", "med=2 chain=3");
    await row("From a trace").click();
    await row("trace.csv").click();
    await row("BLIF").click();
    await row("add6_loa").waitFor({ state: "attached" });
    await workbench.screenshot("design-search");
    await row("add6_02").click();
    await line(/inexact:.probability.b\[0\]=0\.3333/).waitFor();
  });

  itWith(["chromium"], "makes the paper's multiplier", async () => {
    await start();
    await command("New Approximate Multiplier");
    await row("A Wallace tree").click();
    await type("The bits of each operand", "4");
    await type("mean error distance", "1");
    await row("Uniform").click();
    await row("BLIF").click();
    await line(/med.0\.8125.\(proved\)/).waitFor();
  });

  itWith(["chromium"], "allocates voltages, and names the nearest energy", async () => {
    await start();
    const allocate = async (energy) => {
      await command("Allocate Voltages");
      await type("The bits of each operand", "16");
      await type("clock period", "400");
      await row("The least error for an energy").click();
      await type("as a share", energy);
      await row("4").click();
      await row("The paper's").click();
    };
    await allocate("10%");
    await page.locator(".notification-toast", { hasText: "The nearest is 0.36" }).waitFor();
    await runCommand(page, "Notifications: Clear All Notifications");
    await allocate("60%");
    await panel().locator("svg circle").first().waitFor();
    assert.equal(await panel().locator("svg circle").count(), 3);
    assert.equal(await panel().locator(".gates td").count(), 5 * 16);
    await workbench.screenshot("design-voltages");
  });
});
