// Drives the extension's webviews in the workbench.
import { until } from "../support/tools";

/** The frame of the webview in which this selector matches, once there is one. */
export function viewWith(page, selector) {
  return until(async () => {
    for (const frame of page.frames().filter((one) => one.parentFrame()?.parentFrame())) {
      const count = await frame
        .locator(selector)
        .count()
        .catch(() => 0);
      if (count > 0) return frame;
    }
  }, `a view with ${selector}`);
}

export async function runCommand(page, title) {
  // The status bar takes the focus out of any webview, which would keep the key to itself.
  await page.locator(".statusbar").focus();
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").fill(`>${title}`);
  await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: title }).waitFor();
  await page.keyboard.press("Enter");
}

export async function goToLine(page, line, column = 1) {
  await page.locator(".editor-group-container").first().locator(".tab.active").click();
  await page.keyboard.press("Control+G");
  await page.locator(".quick-input-box input").fill(`:${line}:${column}`);
  await page.keyboard.press("Enter");
}

export const previewButton = (page) =>
  page.getByRole("button", { name: /Open Preview to the Side/ });

export async function answerFileDialog(page, file) {
  const box = page.locator(".quick-input-box input");
  await until(async () => (await box.inputValue()).startsWith("/"), "the dialog");
  await page.locator(".quick-input-list .monaco-list-row").first().waitFor();
  await box.fill(file);
  // The dialog passes over a key that comes while it still lists the typed folder.
  await until(async () => {
    if (await box.isHidden()) return true;
    if ((await box.inputValue()) !== file) await box.fill(file);
    else await page.keyboard.press("Enter");
    await page.waitForTimeout(200);
  }, "the dialog to close");
}
