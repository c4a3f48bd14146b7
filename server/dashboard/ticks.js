// Tick boxes that outlast the pages of a table, and the bar that offers what can be done with them.
import { button, h, refill } from "./dom.js";
import { count } from "./format.js";

/** @template Item */
export class Ticks {
  constructor() {
    /** @type {Map<string, Item>} */
    this.items = new Map();
    this.bar = h("div", { class: "row tick-bar", role: "toolbar", "aria-label": "Ticked", hidden: true });
    /** @type {(items: Item[]) => (HTMLElement | false)[]} */
    this.buttons = () => [];
  }

  get list() {
    return [...this.items.values()];
  }

  /** @param {string} key @param {string} name @param {() => Item} item */
  box(key, name, item) {
    const box = h("input", { type: "checkbox", "aria-label": `Tick ${name}`, "data-tick": key, checked: this.items.has(key) });
    box.addEventListener("change", () => this.set(key, box.checked ? item() : null));
    return box;
  }

  /** @param {string} key @param {Item | null} item */
  set(key, item) {
    if (item) this.items.set(key, item);
    else this.items.delete(key);
    this.show();
  }

  clear() {
    this.items.clear();
    this.show();
  }

  /** @param {(items: Item[]) => (HTMLElement | false)[]} buttons */
  offer(buttons) {
    this.buttons = buttons;
    this.show();
  }

  show() {
    const buttons = this.items.size ? this.buttons(this.list) : [];
    for (const box of document.querySelectorAll("input[data-tick]"))
      /** @type {HTMLInputElement} */ (box).checked = this.items.has(box.getAttribute("data-tick") || "");
    this.bar.hidden = !this.items.size;
    refill(this.bar, [[...this.items.keys()], buttons.map((each) => each && each.textContent)], () =>
      [h("strong", { class: "grow" }, `${count(this.items.size)} ticked`), ...buttons, button("Clear", () => this.clear(), "quiet")]);
  }
}

/**
 * The box of a row or a column, or none for a user who may not change the job.
 * @param {Ticks<TickedLine> | null} ticks @param {TickedLine} line
 */
export const lineBox = (ticks, line) =>
  ticks && ticks.box([line.kind, line.index, ...Object.keys(line.fields)].join(" "), line.name, () => line);
