import { Banner } from "./banner";
import { type Child, fill, html } from "./dom";
import { opening } from "./host";

/** A page that shows one finished result under its heading. Its kind is also its class. */
export function showResult(content: Promise<Child[]>): void {
  const banner = new Banner();
  const body = html("div");
  const heading = html("h1", {}, opening.heading);
  document.body.append(
    html("main", { class: `result ${opening.kind}` }, heading, banner.element, body),
  );
  banner.guard(content.then((children) => fill(body, ...children)));
}
