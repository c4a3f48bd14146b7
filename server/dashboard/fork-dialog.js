// Forking a job, with changes to the ticked lines or to typed names and patterns.
import { jobPath, post } from "./api.js";
import { ask, field, h } from "./dom.js";
import { FIELD_NAMES, lowerEnd, upperEnd } from "./format.js";
import { optionFields } from "./option-fields.js";

const DECIMAL = "[+-]?(?:\\d+\\.?\\d*|\\.\\d+)(?:e[+-]?\\d+)?";

/**
 * Reads "4.2", "inf", or a factor like "x1.5". Gives null for anything else.
 * @param {string} text
 */
function parseAmount(text) {
  const [, factor] = text.match(new RegExp(`^[x×*]\\s*(${DECIMAL})$`, "i")) || [];
  if (factor) return { scale: Number(factor) };
  if (/^[+-]?inf$/.test(text)) return { value: text };
  return new RegExp(`^${DECIMAL}$`, "i").test(text) ? { value: Number(text) } : null;
}

/**
 * Lines like "row labour upper 4.2".
 * @param {string} text @param {EditLists} edits
 */
function addTypedEdits(text, edits) {
  text.split("\n").forEach((line, k) => {
    if (!line.trim()) return;
    const [, kind, name, what, amount = ""] = line.match(/^\s*(row|column)\s+(.+?)\s+(cost|lower|upper|bounds)\s+(\S+)\s*$/) || [];
    const parsed = parseAmount(amount);
    if (!parsed) throw new Error(`Line ${k + 1} of the changes must read like "row labour upper 4.2" or "column gas_* cost x1.5".`);
    edits[kind === "row" ? "rows" : "columns"].push({ [/[*?]/.test(name) ? "pattern" : "name"]: name, field: what, ...parsed });
  });
}

/**
 * An input for each number of a line. It shows the present number until the user types another.
 * @param {TickedLine} line
 */
function lineEditor(line) {
  const inputs = Object.entries(line.fields).map(([name, value]) =>
    ({ name, input: h("input", { placeholder: name === "lower" ? lowerEnd(value) : upperEnd(value), autocomplete: "off", "aria-label": `${FIELD_NAMES[name]} of ${line.name}` }) }));
  /** @param {EditLists} edits */
  function addTo(edits) {
    for (const { name, input } of inputs.filter((each) => each.input.value.trim())) {
      const parsed = parseAmount(input.value.trim());
      if (!parsed) throw new Error(`The ${FIELD_NAMES[name]} of ${line.name} must be a number, inf, or a factor like x1.5, and not "${input.value}".`);
      edits[line.kind].push({ index: line.index, field: name, ...parsed });
    }
  }
  const element = h("fieldset", {}, h("legend", {}, line.name), h("div", { class: "fields narrow" }, ...inputs.map(({ name, input }) => field(FIELD_NAMES[name], input))));
  return { element, addTo };
}

/** @param {Job} job @param {TickedLine[]} lines @param {number} [checkpoint] a restart; by default the latest point */
export function askFork(job, lines, checkpoint) {
  const editors = lines.map(lineEditor);
  const changes = h("textarea", { name: "changes", rows: 2, placeholder: "row labour upper 4.2\ncolumn gas_* cost x1.5" });
  const content = [
    h("p", { class: "muted" }, `A fork is a new job that starts from this one's ${checkpoint == null ? "latest point" : `restart ${checkpoint}`}. `,
      lines.length ? "Give a new number, or a factor like x1.5." : "To change rows or columns, tick them in a table first, or type them here."),
    ...editors.map(({ element }) => element),
    field("Changes by name or pattern, one to a line", changes), h("div", { class: "fields" }, ...optionFields(job)),
  ];
  ask("Fork the job", "Fork", content, async ({ changes: text = "", ...query }) => {
    /** @type {EditLists} */
    const edits = { columns: [], rows: [] };
    for (const editor of editors) editor.addTo(edits);
    addTypedEdits(text, edits);
    location.hash = `#/jobs/${(await post(`${jobPath(job.id)}/fork`, query, { checkpoint, ...edits })).id}`;
  });
}
