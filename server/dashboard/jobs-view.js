// The live list of jobs.
import { get, poll, url } from "./api.js";
import { bulkButtons } from "./bulk-actions.js";
import { caller } from "./caller.js";
import { fill, h, note, refill, table } from "./dom.js";
import { counted } from "./format.js";
import { jobFilter } from "./job-filter.js";
import { COLUMNS, createRow, keyOf, nameOf, updateRow } from "./job-rows.js";
import { Ticks } from "./ticks.js";
import { welcome } from "./welcome.js";

const PAGE = 25;

/** @type {View} */
export function jobsView(root, { query }, signal) {
  /** @type {Ticks<Job>} */
  const ticks = new Ticks();
  /** @type {Map<string, {row: HTMLTableRowElement, job: Job}>} */
  let shown = new Map();
  /** The ids that stand for the sweeps that are open. */
  const opened = new Set();
  let cursor = query.get("cursor") || "", changes = 0;
  const filter = jobFilter(query, () => {
    cursor = "";
    changes++;
    ticks.clear();
    refresh();
  });
  const [body, pages, notes, submit, empty] = [h("tbody"), h("div", { class: "row" }), h("div", { class: "notes" }), h("span"), h("div")];
  const showError = (/** @type {Error} */ error) => fill(notes, note("bad", error.message));
  const jobTable = table(COLUMNS, body, "jobs"), list = h("section", { class: "card", hidden: true }, filter.element, jobTable, pages);
  const tickAll = h("input", { type: "checkbox", "aria-label": "Tick all on this page" });
  tickAll.addEventListener("change", () => shown.forEach(({ job }, key) => ticks.set(key, tickAll.checked ? job : null)));
  jobTable.querySelectorAll("th").forEach((heading, k) => (k ? filter.sortBy(heading, COLUMNS[k][2]) : heading.append(tickAll)));
  fill(root, h("div", { class: "row" }, h("h1", { class: "grow" }, "Jobs"), submit), notes, list, empty, ticks.bar);

  /** @param {Job} job */
  function opener(job) {
    const control = h("button", { type: "button", class: "quiet opener", "aria-label": `Open ${nameOf(job)}`, "aria-expanded": String(opened.has(job.id)) });
    control.addEventListener("click", () => {
      if (!opened.delete(job.id)) opened.add(job.id);
      control.setAttribute("aria-expanded", String(opened.has(job.id)));
      refresh();
    });
    return control;
  }

  /** @param {Job} job */
  function rowFor(job) {
    const key = keyOf(job);
    const row = shown.get(key)?.row || createRow(job, ticks.box(key, nameOf(job), () => shown.get(key)?.job || job), job.sweep_summary ? opener(job) : null);
    row.classList.toggle("within", job.sweep_value != null && !job.sweep_summary);
    updateRow(row, job);
    if (ticks.items.has(key)) ticks.items.set(key, job);
    return row;
  }

  /**
   * A job, or a sweep with its first jobs if it is open.
   * @param {Job} job @returns {Promise<Job[]>}
   */
  async function withMembers(job) {
    if (!job.sweep_summary || !opened.has(job.id)) return [job];
    /** @type {{jobs: Job[]}} */
    const { jobs } = await get("v1/jobs", { ...filter.values(), sweep: job.id, order: "ascending", limit: PAGE });
    return [job, ...jobs.sort((a, b) => (a.sweep_value || 0) - (b.sweep_value || 0))];
  }

  /** @param {Job[][]} groups */
  function showRows(groups) {
    shown = new Map(groups.flat().map((job) => [keyOf(job), { row: rowFor(job), job }]));
    refill(body, [...shown.keys()], () => groups.flatMap(([first, ...members]) => [
      ...[first, ...members].map((job) => shown.get(keyOf(job))?.row),
      members.length === PAGE && (first.sweep_summary?.jobs || 0) > PAGE && h("tr", { class: "within" }, h("td"),
        h("td", { colspan: COLUMNS.length - 1 }, h("a", { href: `#/sweep/${first.id}` }, `All ${counted(first.sweep_summary?.jobs || 0, "job")} of this sweep`))),
    ]));
    tickAll.checked = shown.size > 0 && [...shown.keys()].every((key) => ticks.items.has(key));
  }

  /** @param {HTMLElement} outcome */
  function afterOrder(outcome) {
    fill(notes, outcome);
    ticks.clear();
    refresh();
  }

  const { refresh } = poll(signal, 1000, async () => {
    const asked = changes, values = filter.values(), place = { ...values, ...filter.sorting };
    /** @type {{jobs: Job[], next?: string}} */
    const { jobs, next } = await get("v1/jobs", { ...place, cursor, group_sweeps: true, limit: PAGE });
    const [who, groups] = [await caller(), await Promise.all(jobs.map(withMembers))];
    if (asked !== changes) return;
    jobTable.classList.toggle("with-owners", jobs.some((job) => job.owner && (who.role !== "member" || job.owner !== who.name)));
    filter.learn(jobs, who);
    showRows(groups);
    ticks.offer(() => bulkButtons(() => ticks.list, who, values, afterOrder));
    refill(pages, [place, cursor, next, jobs.length], () => [
      h("span", { class: "muted grow" }, jobs.length ? `Tick jobs to compare them${who.can_write ? ", or to act on several at once" : ""}.` : "No job matches."),
      cursor && h("a", { class: "button", href: url("#/", place) }, "First page"),
      next && h("a", { class: "button", href: url("#/", { ...place, cursor: next }) }, "Next page"),
    ]);
    list.hidden = !jobs.length && !cursor && !Object.values(values).some(Boolean);
    refill(empty, list.hidden, () => [list.hidden && welcome(who, showError)]);
    refill(submit, who.can_write, () => [who.can_write && h("a", { class: "button primary", href: "#/submit" }, "New job")]);
  }, showError);
}
