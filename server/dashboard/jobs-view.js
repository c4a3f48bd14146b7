// The live list of jobs.
import { get, poll, upload, url } from "./api.js";
import { caller } from "./caller.js";
import { button, fill, h, note, refill, rememberInAddress, select, table, tableRow } from "./dom.js";
import { exampleModel } from "./example.js";
import { badge, compact, duration, hasNoOptimum, meter, number, title } from "./format.js";

const PAGE = 25;
const STATES = ["queued", "running", "paused", "finished", "cancelled", "failed"];
const COLUMNS = [["", "tick"], ["Job", "name"], ["State", ""], ["Progress", "meter wide"], ["Objective", "number wide"],
  ["Nonzeros", "number wide"], ["Elapsed", "number"], ["Submitted", "number wide"], ["Owner", "owner wide"]];

/** @param {(error: Error) => void} onError */
function welcome(onError) {
  const line = `curl --data-binary @model.mps '${new URL("v1/jobs?wait=60", location.href)}'`;
  const run = () => upload(exampleModel(), { name: "Example: transport", tolerance: 1e-8 })
    .then((job) => (location.hash = `#/jobs/${job.id}`), onError);
  const command = h("pre", {}, line);
  const copy = button("Copy", () => {
    getSelection()?.selectAllChildren(command);
    navigator.clipboard?.writeText(line).then(() => (copy.textContent = "Copied"), () => {});
  });
  return h("section", { class: "card empty", hidden: true },
    h("h2", {}, "No jobs yet"),
    h("p", {}, "Send a linear program, and watch its gap close."),
    h("div", { class: "row" }, button("Run an example", run, "primary"), h("a", { class: "button", href: "#/submit" }, "Submit a model")),
    h("p", { class: "muted" }, "Or from a shell:"), command, copy);
}

/**
 * A row whose link and tick box stay in place as it is updated.
 * @param {Job} job
 * @param {Set<string>} chosen
 * @param {() => void} onChoice
 */
function createRow(job, chosen, onChoice) {
  const tick = h("input", { type: "checkbox", "aria-label": `Compare ${title(job)}`, checked: chosen.has(job.id) });
  tick.addEventListener("change", () => {
    if (!chosen.delete(job.id)) chosen.add(job.id);
    onChoice();
  });
  const name = h("span", {}, h("a", { href: `#/jobs/${job.id}` }, title(job)), h("code", {}, job.id.slice(0, 8)));
  const submitted = new Date(job.created_at).toLocaleString([], { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });
  return tableRow(COLUMNS, tick, name, "", "", "", compact(job.nonzeros), "", submitted, job.owner);
}

/** @param {HTMLTableRowElement} row @param {Job} job */
function updateRow(row, job) {
  const objective = hasNoOptimum(job) ? null : job.progress?.primal_objective;
  fill(row.cells[2], badge(job));
  fill(row.cells[3], !hasNoOptimum(job) && meter(job));
  refill(row.cells[4], objective, () => [number(objective, 8)]);
  fill(row.cells[6], job.progress ? duration(job.progress.seconds) : "–");
}

/** @type {View} */
export function jobsView(root, { query }, signal) {
  /** @type {Set<string>} */
  const chosen = new Set();
  /** @type {Map<string, HTMLTableRowElement>} */
  let rows = new Map();
  let cursor = query.get("cursor") || "";
  const search = h("input", { type: "search", class: "grow", placeholder: "Search by name or id", "aria-label": "Search", value: query.get("search") });
  const state = select({ "aria-label": "State" }, { "": "All states", ...Object.fromEntries(STATES.map((s) => [s, s])) }, query.get("state"));
  const compare = h("button", { disabled: true, onclick: () => (location.hash = `#/compare?jobs=${[...chosen]}`) }, "Compare");
  const differ = h("button", { disabled: true, onclick: () => (location.hash = url(`#/difference/${[...chosen][1]}`, { from: [...chosen][0] })) }, "Difference");
  const label = query.get("label") || "";
  function onChoice() {
    compare.disabled = chosen.size < 2;
    differ.disabled = chosen.size !== 2;
  }
  const [body, pages, errors] = [h("tbody"), h("div", { class: "row" }), h("div", { class: "notes" })];
  const showError = (/** @type {Error} */ error) => fill(errors, note("bad", error.message));
  const list = h("section", { class: "card", hidden: true }, h("div", { class: "row" }, search, state, compare, differ), table(COLUMNS, body), pages);
  const empty = welcome(showError);
  fill(root, h("div", { class: "row" }, h("h1", { class: "grow" }, label ? `Jobs labelled ${label}` : "Jobs"), h("a", { class: "button primary", href: "#/submit" }, "New job")), errors, list, empty);

  const { refresh } = poll(signal, 1000, async () => {
    const filter = { search: search.value, state: state.value, label };
    /** @type {{jobs: Job[], next?: string}} */
    const { jobs, next } = await get("v1/jobs", { ...filter, cursor, limit: PAGE });
    const who = await caller();
    body.parentElement?.classList.toggle("with-owners", jobs.some((job) => job.owner && (who.role !== "member" || job.owner !== who.name)));
    rows = new Map(jobs.map((job) => [job.id, rows.get(job.id) || createRow(job, chosen, onChoice)]));
    for (const job of jobs) updateRow(/** @type {HTMLTableRowElement} */ (rows.get(job.id)), job);
    refill(body, [...rows.keys()], () => [...rows.values()]);
    refill(pages, [filter, cursor, next, jobs.length], () => [
      h("span", { class: "muted grow" }, jobs.length ? "Tick two or more jobs to compare them." : "No job matches."),
      cursor && h("a", { class: "button", href: url("#/", filter) }, "Newest"),
      next && h("a", { class: "button", href: url("#/", { ...filter, cursor: next }) }, "Older"),
    ]);
    list.hidden = !jobs.length && !cursor && !filter.search && !filter.state && !label;
    empty.hidden = !list.hidden;
  }, showError);

  for (const control of [search, state]) {
    control.addEventListener("input", () => {
      cursor = "";
      rememberInAddress({ search: search.value, state: state.value, cursor });
      refresh();
    });
  }
}
