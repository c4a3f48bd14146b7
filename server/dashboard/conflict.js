// Why a model is infeasible, and what its repair has moved.
import { downloadLink, jobPath, url } from "./api.js";
import { changesTable } from "./changes.js";
import { cardHeader, h, table, tableRow } from "./dom.js";
import { counted, number } from "./format.js";
import { pager, SHORT_PAGE } from "./pager.js";
import { lineBox } from "./ticks.js";

const COLUMNS = [["", "tick"], ["Name", "name"], ["What it asks for", "prose formula"]];
const STAGES = { least_change: "Seeking the least change of bounds.", best_objective: "Seeking the best objective under the least change." };

/** @param {"rows" | "columns"} kind @param {ConflictMember} member @param {import("./ticks.js").Ticks<TickedLine> | null} ticks */
function rowOf(kind, { index, name, bound, text }, ticks) {
  const [, sum = text, value = ""] = text.match(/^([^]*) [<>]= (\S+)$/) || [];
  const box = lineBox(ticks, { kind, index, name, fields: { [bound]: Number(value) } });
  return tableRow(COLUMNS, box, name, `${sum} ${bound === "upper" ? "≤" : "≥"} ${value}`);
}

/** @param {Job} job @param {Conflict} conflict @param {import("./ticks.js").Ticks<TickedLine> | null} ticks */
export function conflictCard(job, conflict, ticks) {
  const total = conflict.rows.length + conflict.columns.length;
  const pages = pager(async ({ offset, limit }) => {
    const places = Array.from({ length: Math.min(limit, total - offset) }, (_, k) => offset + k);
    const rows = places.map((k) => (k < conflict.rows.length ? rowOf("rows", conflict.rows[k], ticks) : rowOf("columns", conflict.columns[k - conflict.rows.length], ticks)));
    return { content: table(COLUMNS, h("tbody", {}, ...rows), "stacked"), total };
  }, []);
  const summary = conflict.minimal ? "Without any one of them, the rest can." : "Some of them may not be needed.";
  return h("section", { class: "card" },
    cardHeader("Conflict", downloadLink("Conflict as LP", url(`${jobPath(job.id)}/conflict`, { format: "lp" }), `${job.id}.conflict.lp`)),
    h("p", { class: "muted" }, `These cannot hold together. ${summary}`, ticks && " Tick those that may give way, to repair the model."), ...pages);
}

/** @param {RepairReport} repair */
export function repairCard({ stage, total, count: moved = 0, changes }) {
  if (stage !== "done") return h("section", { class: "card" }, cardHeader("Repair"), h("p", { class: "muted" }, STAGES[stage]));
  const pages = pager(async ({ offset, limit }) => ({ content: changesTable(changes.slice(offset, offset + limit)), total: changes.length }), [], { empty: "", size: SHORT_PAGE });
  return h("section", { class: "card" }, cardHeader("Repair"),
    h("p", { class: "muted" }, `It moves ${counted(moved, "bound")}, by a weighted total of ${number(total, 8)}.`), ...pages);
}
