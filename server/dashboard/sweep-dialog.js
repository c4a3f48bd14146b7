// Starting a sweep, over the ticked lines or over a typed pattern.
import { jobPath, post } from "./api.js";
import { ask, field, h, select } from "./dom.js";
import { FIELD_NAMES } from "./format.js";
import { numberField } from "./option-fields.js";

const TARGETS = { "columns cost": "columns' costs", "rows ": "rows' right-hand sides", "columns lower": "columns' lower bounds", "columns upper": "columns' upper bounds" };

/**
 * Which number of a ticked line varies. By default it is the first that is finite.
 * @param {TickedLine} line
 */
function fieldChoice({ name, fields }) {
  const choices = Object.fromEntries(Object.keys(fields).map((each) => [each, FIELD_NAMES[each]]));
  return select({ "aria-label": `What varies in ${name}` }, choices, Object.keys(fields).find((each) => fields[each] != null));
}

/** @param {Job} job @param {TickedLine[]} lines */
export function askSweep(job, lines) {
  const choices = lines.map(fieldChoice);
  const content = [
    h("p", {}, "A sweep is one fork for each of a row of numbers, and shows how the answer moves with them."),
    ...lines.map((line, k) => h("label", { class: "weighted" }, h("span", {}, line.name), choices[k])),
    h("div", { class: "fields" },
      field(lines.length ? "Also vary" : "Vary", select({ name: "target" }, TARGETS)),
      field("Names, with * for any text", h("input", { name: "pattern", required: !lines.length, placeholder: "gas_*" })),
      field("The numbers are", select({ name: "mode" }, { scales: "factors", values: "new values" })),
      numberField("From", "from", 0.5), numberField("To", "to", 2), numberField("Points", "points", 7), field("Label", h("input", { name: "label" }))),
  ];
  ask("Sweep", "Sweep", content, async ({ target, pattern, mode, from = "0.5", to = "2", points = "7", label }) => {
    const [first, last, steps] = [Number(from), Number(to), Number(points) - 1], [kind, what] = target.split(" ");
    if (!Number.isFinite(first + last) || !Number.isInteger(steps) || steps < 1 || steps > 1e4) throw new Error("From and To must be numbers, and Points a whole number from 2.");
    const numbers = Array.from({ length: steps + 1 }, (_, k) => (first * (steps - k) + last * k) / steps);
    /** @type {EditLists} */
    const edits = { columns: [], rows: [] };
    lines.forEach((line, k) => edits[line.kind].push({ index: line.index, field: choices[k].value }));
    if (pattern) edits[kind === "rows" ? "rows" : "columns"].push({ pattern, field: what });
    const sweep = await post(`${jobPath(job.id)}/sweep`, { label }, { ...edits, [mode]: numbers });
    location.hash = `#/sweep/${sweep.jobs[0].id}`;
  });
}
