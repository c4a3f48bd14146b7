// What has changed from one job to another.
import { get, jobPath } from "./api.js";
import { changesTable, familiesTable } from "./changes.js";
import { cardHeader, fill, h, note, select } from "./dom.js";
import { number, title } from "./format.js";
import { pager } from "./pager.js";

/** @param {Job} job */
const linkTo = (job) => h("a", { href: `#/jobs/${job.id}` }, `${title(job)} (${job.id.slice(0, 8)})`);

/** @param {string} id @param {string} from @param {"model" | "answer"} part @param {string} heading */
export function changesCard(id, from, part, heading) {
  const grouping = select({ "aria-label": `How to list the changes in the ${part}` }, { each: "Largest first", families: "Totals by family" });
  const pages = pager(async (page) => {
    /** @type {Changes} */
    const list = (await get(`${jobPath(id)}/difference`, { from, ...page }))[part] || { changes: [], total: 0, families: [], total_families: 0 };
    return grouping.value === "each" ? { content: changesTable(list.changes), total: list.total } : { content: familiesTable(list.families), total: list.total_families };
  }, [grouping], { empty: "Nothing has changed." });
  return h("section", { class: "card" }, cardHeader(heading, grouping), ...pages);
}

/** @type {View} */
export function differenceView(root, { id, query }) {
  const from = query.get("from") || "";
  document.title = "Difference · Saddle";
  fill(root, h("h1", {}, "Difference"));
  Promise.all([get(jobPath(from)), get(jobPath(id)), get(`${jobPath(id)}/difference`, { from, limit: 1 })]).then(([before, after, { objective }]) =>
    root.append(h("p", { class: "muted" }, "From ", linkTo(before), " to ", linkTo(after)),
      objective ? note("live", `The objective goes from ${number(objective.from)} to ${number(objective.to)}.`) : note("idle", "One of the jobs has no point, so only the models are compared."),
      changesCard(id, from, "model", "In the model"), objective ? changesCard(id, from, "answer", "In the answer") : ""),
  (error) => root.append(note("bad", error.message)));
}
