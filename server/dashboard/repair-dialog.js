// Repairing a model, by moving the ticked bounds or those that typed patterns pick.
import { jobPath, post } from "./api.js";
import { ask, button, field, h } from "./dom.js";

const SUGGESTED_PATTERNS = 6;

/** @param {string} text @param {string} place */
function parseWeight(text, place) {
  if (Number.isFinite(Number(text))) return Number(text);
  throw new Error(`${place} needs a weight that is a number, and not "${text}".`);
}

/**
 * Lines like "row demand_* 10".
 * @param {string} text @param {EditLists} rules
 */
function addTypedRules(text, rules) {
  text.split("\n").forEach((line, k) => {
    if (!line.trim()) return;
    const [, kind, pattern, weight = "1"] = line.match(/^\s*(row|column)\s+(.+?)(?:\s+([\d.eE+-]+))?\s*$/) || [];
    if (!kind) throw new Error(`Line ${k + 1} must read like "row demand_* 10" or "column overtime".`);
    rules[kind === "row" ? "rows" : "columns"].push({ pattern, weight: parseWeight(weight, `Line ${k + 1}`) });
  });
}

/**
 * A conflict shows one hour of a fault that many hours may have, so its families are worth offering.
 * @param {Conflict} conflict
 */
function familiesIn({ rows, columns }) {
  /** @param {string} kind @param {ConflictMember[]} members */
  const rules = (kind, members) => members.filter(({ name }) => /^[^[\n]+\[/.test(name))
    .map(({ name }) => `${kind} ${name.split("[")[0].replace(/[*?\\]/g, "\\$&")}[*]`);
  return [...new Set([...rules("row", rows), ...rules("column", columns)])].slice(0, SUGGESTED_PATTERNS);
}

/** @param {Job} job @param {Conflict | undefined} conflict @param {TickedLine[]} lines */
export function askRepair(job, conflict, lines) {
  const weights = lines.map((line) => h("input", { placeholder: "1", autocomplete: "off", "aria-label": `Weight of ${line.name}` }));
  const typed = h("textarea", { name: "rules", rows: 2, placeholder: "row demand_* 10\ncolumn overtime" });
  const families = conflict ? familiesIn(conflict) : [];
  const content = [
    h("p", {}, "A repair is a fork that moves bounds as little as will make the model feasible, and then finds the best objective. A higher weight makes a bound move less."),
    ...lines.map((line, k) => h("label", { class: "weighted" }, h("span", {}, line.name), weights[k])),
    field(`What may move${lines.length ? " as well" : ""}, by pattern and with a weight${lines.length ? "" : "; if empty, every bound"}`, typed),
    families.length > 0 && h("div", { class: "row" }, h("span", { class: "muted" }, "Add a whole family:"),
      ...families.map((rule) => button(rule.replace(/^\w+ /, ""), () => (typed.value = `${typed.value.trim()}\n${rule}`.trim()), "chip"))),
  ];
  ask("Repair the model", "Repair", content, async ({ rules: text = "" }) => {
    /** @type {EditLists} */
    const repair = { columns: [], rows: [] };
    addTypedRules(text, repair);
    lines.forEach(({ kind, index, name, fields }, k) => {
      const [bound, other] = ["lower", "upper"].filter((side) => side in fields);
      repair[kind].push({ index, bound: other ? undefined : bound, weight: parseWeight(weights[k].value.trim() || "1", name) });
    });
    location.hash = `#/jobs/${(await post(`${jobPath(job.id)}/fork`, { ranks: job.options.ranks && 1 }, { repair })).id}`;
  });
}
