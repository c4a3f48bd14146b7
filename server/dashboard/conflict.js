// Why a model is infeasible, and its repair.
import { downloadLink, jobPath, post, url } from "./api.js";
import { changesTable } from "./changes.js";
import { ask, button, cardHeader, field, h, table, tableRow } from "./dom.js";
import { count, number } from "./format.js";
import { pager } from "./pager.js";

const COLUMNS = [["Name", "name"], ["Constraint", "prose formula"]];
const STAGES = { least_change: "Seeking the least change of bounds.", best_objective: "Seeking the best objective under the least change." };

/**
 * Lines like "row demand_* 10".
 * @param {string} text
 */
function parseRules(text) {
  /** @type {Record<string, object[]>} */
  const rules = { columns: [], rows: [] };
  text.split("\n").forEach((line, k) => {
    if (!line.trim()) return;
    const [, kind, pattern, weight = "1"] = line.match(/^\s*(row|column)\s+(.+?)(?:\s+([\d.eE+-]+))?\s*$/) || [];
    if (!kind || !Number.isFinite(Number(weight))) throw new Error(`Line ${k + 1} must read like "row demand_* 10" or "column overtime".`);
    rules[`${kind}s`].push({ pattern, weight: Number(weight) });
  });
  return rules;
}

/** @param {Job} job */
function askRepair(job) {
  const help = h("p", {}, "Moves bounds as little as will make the model feasible, and then finds the best objective.");
  const rules = h("textarea", { name: "rules", rows: 3, placeholder: "row demand_* 10\ncolumn overtime" });
  ask("Repair the model", "Repair", [help, field("What may move, and at what weight; if empty, every bound", rules)], async ({ rules: text = "" }) => {
    location.hash = `#/jobs/${(await post(`${jobPath(job.id)}/fork`, {}, { repair: parseRules(text) })).id}`;
  });
}

/** @param {Job} job */
export const repairButton = (job) => button("Repair", () => askRepair(job), "primary");

/** @param {Job} job @param {Conflict} conflict */
export function conflictCard(job, conflict) {
  const members = [...conflict.rows, ...conflict.columns];
  const pages = pager(async ({ offset, limit }) => {
    const rows = members.slice(offset, offset + limit).map(({ name, text }) => tableRow(COLUMNS, name, text.replace(/ ([<>])= (\S+)$/, (_, sign, bound) => ` ${sign === "<" ? "≤" : "≥"} ${bound}`)));
    return { content: table(COLUMNS, h("tbody", {}, ...rows)), total: members.length };
  }, []);
  const summary = conflict.minimal ? "Without any one of them, the rest can." : "Some of them may not be needed.";
  return h("section", { class: "card" },
    cardHeader("Conflict", downloadLink("Conflict as LP", url(`${jobPath(job.id)}/conflict`, { format: "lp" }), `${job.id}.conflict.lp`)),
    h("p", { class: "muted" }, `These cannot hold together. ${summary}`), ...pages);
}

/** @param {RepairReport} repair */
export function repairCard({ stage, total, count: moved = 0, changes }) {
  if (stage !== "done") return h("section", { class: "card" }, cardHeader("Repair"), h("p", { class: "muted" }, STAGES[stage]));
  const pages = pager(async ({ offset, limit }) => ({ content: changesTable(changes.slice(offset, offset + limit)), total: changes.length }), [], "");
  return h("section", { class: "card" }, cardHeader("Repair"),
    h("p", { class: "muted" }, `It moves ${count(moved)} bound${moved === 1 ? "" : "s"}, by a weighted total of ${number(total, 8)}.`), ...pages);
}
