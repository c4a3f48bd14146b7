// The rows of the list: one for a job, and one that stands for a whole sweep.
import { url } from "./api.js";
import { h, refill, tableRow } from "./dom.js";
import { badge, compact, counted, duration, hasNoOptimum, isActive, meter, moment, number, title, words } from "./format.js";

/** A label, a class, and what the API calls that order. */
export const COLUMNS = [["", "tick"], ["Job", "name", "name"], ["State", "state", "state"], ["Objective", "number", "objective"], ["Time", "number wide", "seconds"],
  ["Nonzeros", "number wide", "nonzeros"], ["Submitted", "number wide", "created"], ["Owner", "owner wide", "owner"]];

/**
 * A sweep's first job stands for the sweep, and is also listed within it.
 * @param {Job} job
 */
export const keyOf = (job) => (job.sweep_summary ? `sweep ${job.id}` : job.id);

/**
 * A sweep's jobs are named like "plan at 1.5".
 * @param {Job} job
 */
export const nameOf = (job) => (job.sweep_summary ? `Sweep of ${job.name.replace(/(^| )at \S+$/, "") || "a job"}` : title(job));

/** @param {Job} job */
const labelsOf = (job) => job.labels.filter((label) => !(job.sweep_value != null && /^sweep-[0-9a-f]{8}$/.test(label)))
  .map((label) => h("a", { class: "pill tone-idle", href: url("#/", { label }) }, label));

/** @param {number | undefined} least @param {number | undefined} most */
const span = (least, most) => (least === most ? number(least, 6) : `${number(least, 6)} to ${number(most, 6)}`);

/** @param {SweepSummary} sweep */
function sweepState({ jobs, active, optimal }) {
  const tone = active ? "live" : optimal === jobs ? "good" : "warn";
  return [h("span", { class: `badge tone-${tone}` }, active ? `${active} to go` : optimal === jobs ? "all optimal" : `${optimal} optimal`)];
}

/** @param {Job} job */
const jobState = (job) => [badge(job), job.activity && h("small", {}, words(job.activity)), job.state === "running" && meter(job)];

/**
 * A row whose links and controls stay in place as it is updated.
 * @param {Job} job @param {HTMLElement} tick @param {HTMLElement | null} opener of a sweep
 */
export function createRow(job, tick, opener) {
  const sweep = job.sweep_summary;
  const name = h("div", { class: "job-name" }, opener, h("div", {},
    h("a", { href: `#/${sweep ? "sweep" : "jobs"}/${job.id}` }, nameOf(job)), ...labelsOf(job), h("small")));
  return tableRow(COLUMNS, tick, name, "", "", "", compact(job.nonzeros), moment(job.created_at), job.owner);
}

/** @param {HTMLTableRowElement} row @param {Job} job */
export function updateRow(row, job) {
  const sweep = job.sweep_summary, point = job.progress;
  const detail = sweep ? `${counted(sweep.jobs, "job")}: ${sweep.parameter || "the value"} from ${span(sweep.least_value, sweep.most_value)}`
    : job.description || (job.parent ? `fork of ${job.parent.slice(0, 8)}` : job.id.slice(0, 8));
  const objective = sweep ? span(sweep.least_objective, sweep.most_objective) : number(hasNoOptimum(job) ? null : point?.primal_objective, 8);
  const seconds = sweep ? sweep.seconds : point?.seconds;
  refill(/** @type {Element} */ (row.querySelector("small")), detail, () => [detail]);
  refill(row.cells[2], [sweep, job.state, job.status, job.activity, isActive(job) && point?.seq], () => (sweep ? sweepState(sweep) : jobState(job)));
  refill(row.cells[3], objective, () => [objective]);
  refill(row.cells[4], seconds || 0, () => [seconds ? duration(seconds) : "–"]);
}
