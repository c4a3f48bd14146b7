// A job's solution, one page at a time.
import { downloadLink, get, jobPath, url } from "./api.js";
import { button, cardHeader, fill, h, note, select, table, tableRow } from "./dom.js";
import { count, number } from "./format.js";

const PAGE = 20;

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
  const [page, place] = [h("div"), h("span", { class: "muted grow", role: "status" })];
  const [previous, next] = [button("Previous", () => load(offset - PAGE)), button("Next", () => load(offset + PAGE))];
  let offset = 0, latest = 0, typing = 0;

  /** @param {number} from @returns {Promise<void>} */
  async function load(from) {
    const ticket = ++latest;
    const query = { kind: kind.value, only: ray ? "ray" : only.value, search: search.value, offset: from, limit: PAGE };
    /** @type {{entries: SolutionEntry[], total: number} | Error} */
    const reply = await get(`${path}/solution`, query).catch((error) => error);
    if (ticket !== latest) return;
    if (reply instanceof Error) return fill(page, note("bad", reply.message, button("Try again", () => load(from), "quiet")));
    const columns = columnsFor(kind.value, ray, vertex);
    const rows = reply.entries.map((entry) => tableRow(columns, entry.name, number(ray ? entry.ray : entry.value, 8),
      ray ? "" : number(entry.dual, 6), entry.lower == null ? "−∞" : number(entry.lower), entry.upper == null ? "∞" : number(entry.upper),
      ...(vertex ? [entry.status || ""] : [])));
    offset = from;
    fill(page, table(columns, h("tbody", {}, ...rows)));
    place.textContent = reply.total ? `${count(from + 1)}–${count(from + rows.length)} of ${count(reply.total)}` : "Nothing matches.";
    previous.disabled = from === 0;
    next.disabled = from + PAGE >= reply.total;
  }

  for (const control of [search, kind, only]) {
    control.addEventListener("input", () => {
      clearTimeout(typing);
      typing = setTimeout(() => load(0), control === search ? 250 : 0);
    });
  }
  load(0);
  const links = ["csv", "sol", "json", ...(vertex ? ["bas"] : [])].map((format) => downloadLink(format.toUpperCase(), url(`${path}/result`, { format }), `${job.id}.${format}`));
  return h("section", { class: "card" }, cardHeader(heading, ...links), h("div", { class: "row" }, search, kind, only), page,
    h("div", { class: "row" }, place, previous, next));
}
