// Building blocks. Text only ever enters the page as text nodes.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} [attributes] functions become listeners, as in `onclick`
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  fill(element, ...children);
  return element;
}

/** @param {Element} element @param {Child[]} children */
export function fill(element, ...children) {
  element.replaceChildren(.../** @type {(Node | string)[]} */ (children.filter(Boolean)));
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Refills only if `data` has changed, so that polling does not take away focus or a selection.
 * @param {Element} element @param {unknown} data @param {() => Child[]} render
 */
export function refill(element, data, render) {
  const key = JSON.stringify(data);
  if (shown.get(element) !== key) fill(element, ...render());
  shown.set(element, key);
}

/** @param {string} label @param {() => unknown} onclick @param {string} [style] */
export const button = (label, onclick, style) => h("button", { type: "button", class: style, onclick }, label);

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control) => h("label", {}, label, control);

/** @param {string} tone @param {Child[]} children */
export const note = (tone, ...children) =>
  h("div", { class: `note tone-${tone}`, role: tone === "bad" ? "alert" : null }, ...children);

/** @param {string} title @param {Child[]} controls */
export const cardHeader = (title, ...controls) =>
  h("div", { class: "row" }, h("h2", { class: "grow" }, title), ...controls);

/** @param {Record<string, any>} attributes @param {Record<string, string>} choices by value @param {string | null} [chosen] */
export function select(attributes, choices, chosen) {
  const options = Object.entries(choices).map(([value, label]) => h("option", { value, selected: value === chosen }, label));
  return h("select", attributes, ...options);
}

/** @param {string[][]} columns a label and a class each @param {HTMLElement} body @param {string} [style] */
export function table(columns, body, style) {
  const heads = columns.map(([label, own]) => h("th", { class: own, scope: "col" }, label));
  return h("div", { class: "scroll" }, h("table", { class: style }, h("thead", {}, h("tr", {}, ...heads)), body));
}

/** @param {string[][]} columns @param {Child[]} cells */
export const tableRow = (columns, ...cells) =>
  h("tr", {}, ...cells.map((cell, k) => h("td", { class: columns[k][1] }, cell)));

/** @param {HTMLFormElement} form @returns {Record<string, string>} the text fields that are not empty */
export function valuesOf(form) {
  const given = [...new FormData(form)].filter(([, value]) => typeof value === "string" && value.trim());
  return Object.fromEntries(given.map(([name, value]) => [name, String(value).trim()]));
}

/**
 * A modal form. It stays open, showing the error, if `submit` throws.
 * @param {string} title @param {string} verb @param {Child[]} content
 * @param {(values: Record<string, string>) => unknown} submit
 */
export function ask(title, verb, content, submit) {
  const errors = h("div", { class: "notes" });
  const confirm = h("button", { class: "primary" }, verb);
  const buttons = h("div", { class: "row" }, confirm, button("Close", () => dialog.close()));
  const form = h("form", {}, h("h2", {}, title), ...content, errors, buttons);
  /** @type {HTMLDialogElement} */
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, form);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    confirm.disabled = true;
    try {
      await submit(valuesOf(form));
      dialog.close();
    } catch (error) {
      fill(errors, note("bad", /** @type {Error} */ (error).message));
    }
    confirm.disabled = false;
  });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * Changes the address's query without leaving the view.
 * @param {Record<string, string>} changes
 */
export function rememberInAddress(changes) {
  const [path, text] = (location.hash || "#/").split("?");
  const query = new URLSearchParams(text);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  history.replaceState(null, "", String(query) ? `${path}?${query}` : path);
}
