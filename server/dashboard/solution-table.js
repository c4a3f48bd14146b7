// A job's solution, one page at a time.
import { downloadLink, get, jobPath, url } from "./api.js";
import { cardHeader, h, select, table, tableRow } from "./dom.js";
import { lowerEnd, number, upperEnd } from "./format.js";
import { pager } from "./pager.js";

/** @param {string} kind @param {boolean} ray @param {boolean} vertex */
const columnsFor = (kind, ray, vertex) => [
  [kind === "rows" ? "Row" : "Column", "name"],
  [ray ? "Weight in the proof" : kind === "rows" ? "Activity" : "Value", "number"],
  [ray ? "" : kind === "rows" ? "Dual" : "Reduced cost", "number"],
  ["Lower", "number wide"], ["Upper", "number wide"],
  ...(vertex ? [["Status", "wide"]] : []),
];

/** @param {Job} job @param {boolean} vertex */
export function solutionCard(job, vertex) {
  const path = jobPath(job.id);
  const blame = job.status === "primal_infeasible", ray = blame || job.status === "dual_infeasible";
  const heading = blame ? "Rows to blame" : ray ? "Columns that improve without limit" : job.status === "optimal" ? "Solution" : "Best point so far";
  const search = h("input", { type: "search", class: "grow", placeholder: "Search by name", "aria-label": "Search the solution" });
  const kind = select({ "aria-label": "Rows or columns", hidden: ray }, { columns: "Columns", rows: "Rows" }, blame ? "rows" : "columns");
  const only = select({ "aria-label": "Which values", hidden: ray }, { all: "All", nonzero: "Not zero" });
  const pages = pager(async (page) => {
    const columns = columnsFor(kind.value, ray, vertex);
    /** @type {{entries: SolutionEntry[], total: number}} */
    const { entries, total } = await get(`${path}/solution`, { kind: kind.value, only: ray ? "ray" : only.value, search: search.value, ...page });
    const rows = entries.map((entry) => tableRow(columns, entry.name, number(ray ? entry.ray : entry.value, 8),
      ray ? "" : number(entry.dual, 6), lowerEnd(entry.lower), upperEnd(entry.upper), ...(vertex ? [entry.status || ""] : [])));
    return { content: table(columns, h("tbody", {}, ...rows)), total };
  }, [search, kind, only]);
  const links = ["csv", "sol", "json", ...(vertex ? ["bas"] : [])].map((format) => downloadLink(format.toUpperCase(), url(`${path}/result`, { format }), `${job.id}.${format}`));
  return h("section", { class: "card" }, cardHeader(heading, ...links), h("div", { class: "row" }, search, kind, only), ...pages);
}
