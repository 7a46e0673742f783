import { type Key, nameIn } from "../../../common/drawing/picture";
import { fill, html } from "../dom";
import { latest } from "../host";

/** A combo box that finds names in the whole circuit. */
export class Search {
  private readonly input = html("input", {
    type: "text",
    placeholder: "Find by name",
    spellcheck: "false",
    role: "combobox",
    "aria-label": "Find by name",
    "aria-controls": "found",
    "aria-expanded": "false",
  });
  private readonly list = html("ul", { id: "found", role: "listbox", hidden: true });
  readonly element = html("div", { class: "search" }, this.input, this.list);
  private readonly find = latest("find");
  private found: Key[] = [];
  private active = 0;
  private pending: Promise<void> = Promise.resolve();

  /** `finish` is given the chosen part, or nothing if the search was left. */
  constructor(private readonly finish: (key?: Key) => void) {
    this.input.addEventListener("input", () => (this.pending = this.update()));
    this.input.addEventListener("keydown", (event) => void this.onKey(event));
    this.input.addEventListener("blur", () => this.setOpen(false));
  }

  focus(): void {
    this.input.focus();
    this.input.select();
  }

  private async update(): Promise<void> {
    const text = this.input.value.trim();
    let remark = "No such name";
    this.found = await this.find(text).catch((error: Error) => {
      remark = error.message.split("\n")[0];
      return [];
    });
    const items = this.found.map((key, index) => {
      const kind = html("small", {}, key.startsWith("net:") ? "" : key.split(":")[0]);
      const item = html("li", { id: `found-${index}`, role: "option" }, nameIn(key), kind);
      item.addEventListener("mousedown", (event) => {
        event.preventDefault();
        this.finish(key);
      });
      return item;
    });
    fill(this.list, ...items, items.length === 0 && html("li", { class: "quiet" }, remark));
    this.setOpen(text !== "" && document.activeElement === this.input);
    this.activate(0);
  }

  private async onKey(event: KeyboardEvent): Promise<void> {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      this.setOpen(this.found.length > 0);
      this.activate((this.active + step + this.found.length) % this.found.length);
    } else if (event.key === "Escape") this.finish();
    else if (event.key === "Enter") {
      await this.pending;
      if (this.found.length > 0) this.finish(this.found[this.active]);
    }
  }

  private activate(index: number): void {
    this.active = index;
    [...this.list.children].forEach((item, at) =>
      item.setAttribute("aria-selected", String(at === index)),
    );
    this.list.children[index]?.scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", `found-${index}`);
  }

  private setOpen(isOpen: boolean): void {
    this.list.hidden = !isOpen;
    this.input.setAttribute("aria-expanded", String(isOpen));
  }
}
