import * as vscode from "vscode";
import { WEIGHT_TITLES, type WeightMethodName } from "../../common/choices";
import type { Status } from "../../common/status";
import type { Server } from "./server";

function stateText({ state, detail = "" }: Status): string {
  if (state === "analysing") return "$(sync~spin) analysing";
  if (state === "ready") return WEIGHT_TITLES[detail as WeightMethodName];
  return state === "failed" ? "$(warning) analysis failed" : "$(error) netlist has errors";
}

/** Shows the active netlist's gates, area, depth and the state of its analysis. */
export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "inexact.status",
    vscode.StatusBarAlignment.Right,
    101,
  );
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.item.name = "Inexact";
    this.listeners = [
      server.onStatus(() => this.draw()),
      vscode.window.onDidChangeActiveTextEditor(() => this.draw()),
    ];
  }

  dispose(): void {
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private draw(): void {
    const document = vscode.window.activeTextEditor?.document;
    const status = document && this.server.statusOf(document);
    if (!status || status.state === "behavioural") return this.drawReading(status?.reading);
    this.item.command = "inexact.toggleWeights";
    const { gates, area, depth } = status.cost ?? {};
    const parts = [
      gates !== undefined && `${gates.toLocaleString("en-US")} gates`,
      area !== undefined && `${area.toFixed(1)} µm²`,
      depth !== undefined && `depth ${depth}`,
      stateText(status),
    ];
    this.item.text = parts.filter(Boolean).join(" · ");
    const facts = [
      status.reading && `Outputs: ${status.reading}`,
      status.library,
      "Click to show or hide the weights.",
    ];
    this.item.tooltip =
      status.state === "failed" ? status.detail : facts.filter(Boolean).join("\n");
    this.item.show();
  }

  /** Behavioural Verilog has no gates to count, and has a reading only once a command has read it. */
  private drawReading(reading: string | undefined): void {
    if (!reading) return this.item.hide();
    const [first] = reading.split("; ");
    // The status bar takes `$(name)` for an icon.
    this.item.text = (first === reading ? first : `${first} …`).replaceAll("$(", "\\$(");
    this.item.tooltip = `Outputs: ${reading}\nClick to approximate.`;
    this.item.command = "inexact.approximate";
    this.item.show();
  }
}
