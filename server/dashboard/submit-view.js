// Sending a model file, or typed text.
import { ApiError, upload } from "./api.js";
import { caller } from "./caller.js";
import { button, field, fill, h, note, select, valuesOf } from "./dom.js";
import { optionFields } from "./option-fields.js";

const SHOP = `Maximize
 profit: 3 chairs + 2 tables
Subject To
 labour: chairs + tables <= 4
 wood: chairs + 3 tables <= 9
Bounds
 chairs <= 3
End`;

/**
 * Selects a line of the text, and returns it.
 * @param {HTMLTextAreaElement} text
 * @param {number} line from 1
 */
function selectLine(text, line) {
  const lines = text.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((sum, before) => sum + before.length + 1, 0);
  const chosen = lines[line - 1] || "";
  text.focus();
  text.setSelectionRange(start, start + chosen.length);
  text.scrollTop = ((line - 3) / lines.length) * text.scrollHeight;
  return chosen;
}

/** @param {HTMLInputElement} input */
function dropZone(input) {
  /** @param {DragEvent} event */
  function onDrag(event) {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop" && event.dataTransfer?.files.length) input.files = event.dataTransfer.files;
  }
  const zone = h("label", { class: "drop", ondragover: onDrag, ondragleave: onDrag, ondrop: onDrag },
    "Drop a model here: MPS, LP or JSON, plain or compressed", input);
  return zone;
}

/** @type {View} */
export function submitView(root) {
  const file = h("input", { type: "file" });
  const text = h("textarea", { rows: 10, spellcheck: "false", placeholder: SHOP, oninput: () => (file.value = "") });
  const progress = h("progress", { max: 1, hidden: true, "aria-label": "Upload" });
  const [errors, send] = [h("div", { class: "notes" }), h("button", { class: "primary" }, "Solve")];
  const integers = field("Integer columns", select({ name: "relax_integrality" }, { "": "keep whole", true: "relax" }));
  const sample = button("Fill in a small example", () => ([text.value, file.value] = [SHOP, ""]), "quiet");
  const form = h("form", { class: "card" }, dropZone(file), field("Or type it in LP format", text),
    h("div", { class: "fields" }, ...optionFields(), integers), progress, errors, h("div", { class: "row" }, send, sample));

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const chosen = file.files?.[0];
    fill(errors);
    send.disabled = true;
    progress.hidden = false;
    try {
      const job = await upload(chosen || text.value, { name: chosen?.name, ...valuesOf(form) }, (share) => {
        progress.value = share;
        send.textContent = share < 1 ? `Uploading, ${Math.floor(100 * share)}%` : "Reading the model…";
      });
      location.hash = `#/jobs/${job.id}`;
    } catch (error) {
      const { message, line } = /** @type {ApiError} */ (error);
      const typed = error instanceof ApiError && line && !chosen;
      fill(errors, note("bad", message), typed ? h("pre", {}, `${line} │ ${selectLine(text, line)}`) : null);
    }
    send.disabled = false;
    send.textContent = "Solve";
    progress.hidden = true;
  });
  document.title = "Submit · Saddle";
  fill(root, h("h1", {}, "Submit a model"), form);
  caller().then((who) => who.can_write || form.replaceWith(note("idle", "Your token can read jobs, but not submit them.")), () => {});
}
