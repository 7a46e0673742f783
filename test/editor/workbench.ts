// A real VS Code workbench: code-server on loopback, driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";
import { bareEnvironment, findTool, HANG_MS, output, ROOT, scratch, until } from "../support/tools";

const HOST = path.join(__dirname, "host");
const ENTRY = path.join(HOST, "node_modules/code-server/out/node/entry.js");

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.tips.enabled": false,
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
};

let vsix;

/** Packages the extension, once. */
export function packaged() {
  if (!vsix) {
    vsix = scratch()("inexact.vsix");
    output("npm", ["run", "package", "--", "-o", vsix], { cwd: ROOT });
  }
  return vsix;
}

/** Starts the workbench in a clean profile, with no outside tool on PATH and with these .vsix files installed. */
export async function startWorkbench({ install = [], settings = {} } = {}) {
  execFileSync(process.execPath, [path.join(HOST, "install.mjs")], { stdio: "inherit" });
  const home = scratch({
    "config.yaml": "auth: none\n",
    "data/User/settings.json": JSON.stringify({ ...SETTINGS, ...settings }),
  });
  const profile = [
    ENTRY,
    "--config",
    home("config.yaml"),
    "--user-data-dir",
    home("data"),
    "--extensions-dir",
    home("extensions"),
  ];
  const env = {
    ...bareEnvironment("sh"),
    // Or the editor would take its PATH from a login shell.
    VSCODE_CLI: "1",
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: home("share"),
  };
  for (const file of install)
    output(process.execPath, [...profile, "--install-extension", file], { env });
  const flags =
    "--bind-addr 127.0.0.1:0 --auth none --disable-telemetry --disable-update-check --disable-workspace-trust --disable-getting-started-override --disable-proxy";
  const server = spawn(process.execPath, [...profile, ...flags.split(" ")], {
    env,
    detached: true,
  });
  let log = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (log += chunk));
  const kill = () =>
    server.exitCode === null && server.signalCode === null && process.kill(-server.pid, "SIGKILL");
  process.on("exit", kill);
  const [, authority] = await until(() => /http:\/\/(127\.0\.0\.1:\d+)/.exec(log), "code-server");
  const browser = await chromium.launch({
    executablePath: findTool("chromium"),
    timeout: HANG_MS,
    args: [
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      "--disable-background-networking",
      "--disable-quic",
    ],
  });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(HANG_MS);
  return {
    page,
    /** The process ids of the language servers that this editor runs. */
    servers: () =>
      fs.readdirSync("/proc").filter((pid) => {
        try {
          const command = fs.readFileSync(`/proc/${pid}/cmdline`, "utf8");
          return command.includes(home("extensions")) && command.includes("dist/server.js");
        } catch {
          return false;
        }
      }),
    /** Opens a folder. `payload` maps the workbench's start-up keys to paths. */
    open(folder, payload = {}) {
      const pairs = Object.entries(payload).map(([key, file]) => [
        key,
        `vscode-remote://${authority}${file}`,
      ]);
      return page.goto(
        `http://${authority}/?${new URLSearchParams({ folder, payload: JSON.stringify(pairs) })}`,
      );
    },
    async screenshot(name) {
      const folder = path.join(__dirname, "screenshots");
      fs.mkdirSync(folder, { recursive: true });
      await page.screenshot({ path: path.join(folder, `${name}.png`), animations: "disabled" });
    },
    async stop() {
      await browser.close();
      kill();
    },
  };
}

/** For `afterEach`: keeps a picture of the window in which a test has failed. */
export async function photographFailure(workbench, { state, title }) {
  if (state === "failed") await workbench?.screenshot(`failure-${title.slice(0, 12)}`);
}
