// A vertex's prices, and how far each holds.
import { ApiError, downloadLink, get, jobPath, url } from "./api.js";
import { cardHeader, h, select, table, tableRow } from "./dom.js";
import { lowerEnd, number, upperEnd } from "./format.js";
import { pager, SHORT_PAGE } from "./pager.js";
import { lineBox } from "./ticks.js";

/** @type {Record<string, Record<string, string>>} */
const QUERIES = { binding: { only: "binding" }, rows: { kind: "rows" }, columns: { kind: "columns" } };
/** @type {Record<string, string>} */
const SIGNS = { lower: "≥ ", upper: "≤ ", bounds: "= ", cost: "" };

/** @param {boolean} costs */
const columnsFor = (costs) => [["", "tick"], [costs ? "Column" : "Row", "name"], [costs ? "Cost" : "Bound", "number"], [costs ? "Value" : "Price", "number"],
  ["Holds from", "number"], ["To", "number"], ["", "wide"]];

/** @param {RangeEntry} range */
const caveat = ({ one_sided, value, from, to }) =>
  one_sided && h("span", { class: "pill tone-warn", title: "The vertex is degenerate, so the price may differ beyond this end of the range." },
    from === to ? "only here" : from === value ? "only upwards" : "only downwards");

/** @param {RangeEntry} range @returns {TickedLine} */
const lineOf = ({ kind, index, name, field, value }) => ({ kind: kind === "row" ? "rows" : "columns", index, name, fields: { [field]: value } });

/** @param {Job} job @param {import("./ticks.js").Ticks<TickedLine> | null} ticks */
export function rangingCard(job, ticks) {
  const path = `${jobPath(job.id)}/ranging`;
  const search = h("input", { type: "search", class: "grow", placeholder: "A part of the name", "aria-label": "Search the ranges" });
  const which = select({ "aria-label": "Which ranges" }, { binding: "Binding rows", rows: "All rows", columns: "Costs" });
  const pages = pager(async (page) => {
    const columns = columnsFor(which.value === "columns"), pattern = search.value && `*${search.value}*`;
    /** @type {{entries: RangeEntry[], total: number}} */
    const { entries, total } = await get(path, { ...QUERIES[which.value], pattern, ...page }).catch((error) => {
      if (error instanceof ApiError && error.status === 400 && pattern) return { entries: [], total: 0 };
      throw error;
    });
    const rows = entries.map((range) => tableRow(columns, lineBox(ticks, lineOf(range)), range.name, SIGNS[range.field] + number(range.value, 8), number(range.price, 7),
      lowerEnd(range.from), upperEnd(range.to), caveat(range)));
    return { content: table(columns, h("tbody", {}, ...rows)), total };
  }, [search, which], { size: SHORT_PAGE });
  return h("section", { class: "card" }, cardHeader("Prices and ranges", downloadLink("Ranges as CSV", url(path, { format: "csv" }), `${job.id}.ranging.csv`)),
    h("p", { class: "muted" }, "A price is what the objective gains or loses per unit of a bound. It holds while that bound stays within the range."),
    h("div", { class: "row" }, search, which), ...pages);
}
