// A job's solution, one page at a time.
import { downloadLink, get, jobPath, url } from "./api.js";
import { cardHeader, h, select, table, tableRow } from "./dom.js";
import { lowerEnd, number, upperEnd } from "./format.js";
import { pager, SHORT_PAGE } from "./pager.js";
import { lineBox } from "./ticks.js";

/** @type {Record<string, Record<string, string>>} */
const SELECTIONS = { largest: { sort: "magnitude" }, all: {}, nonzero: { only: "nonzero" } };

/** @param {string} kind @param {boolean} ray @param {boolean} vertex */
const columnsFor = (kind, ray, vertex) => [
  ["", "tick"], [kind === "rows" ? "Row" : "Column", "name"],
  [ray ? "Weight in the proof" : kind === "rows" ? "Activity" : "Value", "number"],
  [ray ? "" : kind === "rows" ? "Dual" : "Reduced cost", "number"],
  ["Lower", "number wide"], ["Upper", "number wide"],
  ...(vertex ? [["Status", "wide"]] : []),
];

/** @param {"rows" | "columns"} kind @param {SolutionEntry} entry @returns {TickedLine} */
function lineOf(kind, { index, name, cost, lower, upper }) {
  /** @type {TickedLine["fields"]} */
  const bounds = lower != null && lower === upper ? { bounds: lower } : { lower, upper };
  return { kind, index, name, fields: cost == null ? bounds : { cost, ...bounds } };
}

/** @param {Job} job @param {boolean} vertex @param {import("./ticks.js").Ticks<TickedLine> | null} ticks */
export function solutionCard(job, vertex, ticks) {
  const path = jobPath(job.id);
  const blame = job.status === "primal_infeasible", ray = blame || job.status === "dual_infeasible";
  const heading = blame ? "Rows to blame" : ray ? "Columns that improve without limit" : job.status === "optimal" ? "Solution" : "Best point so far";
  const search = h("input", { type: "search", class: "grow", placeholder: "Search by name", "aria-label": "Search the solution" });
  const kind = select({ "aria-label": "Rows or columns", hidden: ray }, { columns: "Columns", rows: "Rows" }, blame ? "rows" : "columns");
  const only = select({ "aria-label": "Which values", hidden: ray }, { largest: "Largest first", all: "In order", nonzero: "Not zero" }, job.columns > SHORT_PAGE ? "largest" : "all");
  const pages = pager(async (page) => {
    const shown = kind.value === "rows" ? "rows" : "columns", columns = columnsFor(shown, ray, vertex);
    /** @type {{entries: SolutionEntry[], total: number}} */
    const { entries, total } = await get(`${path}/solution`, { kind: shown, ...(ray ? { only: "ray" } : SELECTIONS[only.value]), search: search.value, ...page });
    const rows = entries.map((entry) => tableRow(columns, lineBox(ticks, lineOf(shown, entry)), entry.name, number(ray ? entry.ray : entry.value, 8),
      ray ? "" : number(entry.dual, 6), lowerEnd(entry.lower), upperEnd(entry.upper), ...(vertex ? [entry.status || ""] : [])));
    return { content: table(columns, h("tbody", {}, ...rows)), total };
  }, [search, kind, only], { size: SHORT_PAGE });
  const links = ["csv", "sol", "json", ...(vertex ? ["bas"] : [])].map((format) => downloadLink(format.toUpperCase(), url(`${path}/result`, { format }), `${job.id}.${format}`));
  return h("section", { class: "card" }, cardHeader(heading, ...links), h("div", { class: "row" }, search, kind, only), ...pages);
}
