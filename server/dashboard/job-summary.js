// The top of a job's page: what it is, what it is doing, and its figures.
import { url } from "./api.js";
import { h, note } from "./dom.js";
import { activityText, badge, compact, count, counted, duration, hasNoOptimum, isActive, meter, number, percent, title, tone, wantedGap, words, worstError } from "./format.js";

/** @param {string} label @param {string} value @param {string} detail */
const figure = (label, value, detail) => h("div", {}, h("dt", {}, label), h("dd", {}, value, h("small", {}, detail)));

/** @param {Job} job @param {TracePoint} point @param {boolean} vertex */
const accuracyFigures = (job, point, vertex) => (job.integers
  ? [figure(job.status === "optimal" ? "Objective" : "Incumbent", point.feasible ? number(point.primal_objective) : "none yet", `bound ${number(point.dual_objective)}`),
    figure("Gap", percent(point.mip_gap), `asked for ${percent(wantedGap(job))}`)]
  : [figure(job.status === "optimal" ? "Objective" : "Objective so far", number(point.primal_objective), `dual ${number(point.dual_objective)}`),
    figure("Largest error", number(worstError(point), 2), vertex ? "an exact vertex" : `tolerance ${job.options.tolerance.toExponential()}`)]);

/** @param {Job} job @param {boolean} vertex */
export function figures(job, vertex) {
  const point = job.progress, meaningful = point && !hasNoOptimum(job);
  const left = point?.seconds_left == null ? `limit ${duration(job.options.time_limit)}` : `about ${duration(Math.max(1, point.seconds_left))} left`;
  // The time of the phases moves on between trace points, and before the first.
  const seconds = Math.max(point?.seconds || 0, job.phases.reduce((sum, phase) => sum + phase.seconds, 0));
  return [
    job.activity && h("p", { class: "activity" }, h("strong", {}, activityText(job.activity)), h("span", { class: "muted" }, (job.activity_seconds || 0) >= 1 && ` for ${duration(Math.floor(job.activity_seconds || 0))}`)),
    h("dl", { class: "figures" },
      ...(meaningful ? accuracyFigures(job, point, vertex) : []),
      figure("Solving time", point || seconds ? duration(seconds) : "–", left),
      job.integers ? figure("Nodes", count(point?.nodes || 0), counted(point?.iteration || 0, "iteration"))
        : figure("Iterations", count(point?.iteration || 0), counted(point?.restart || 0, "restart")),
      figure("Nonzeros", compact(job.nonzeros), `${compact(job.rows)} rows, ${compact(job.columns)} columns${job.integers ? `, ${compact(job.integers)} integer` : ""}`)),
    isActive(job) && meter(job),
  ];
}

/** @param {Job} job @param {Result | null} result */
export const notesOf = (job, result) => [
  job.message && job.status === "optimal" && result && !result.vertex && !job.integers && result.phases.length > 1 && note("warn", job.message),
  job.message && job.status !== "optimal" && note(tone(job), job.message),
  job.wait_reason && !job.activity && note("idle", `The job is waiting. ${job.wait_reason}`),
  job.progress?.stalled && note("warn", `The solve has stalled: the ${words(job.progress.stalled)} has stopped falling.`),
  ...job.warnings.map((warning) => note("warn", `Warning: ${warning}.`)),
];

/** @param {Job} job @param {boolean} vertex */
export const headingOf = (job, vertex) => [
  h("div", { class: "row" }, h("h1", {}, title(job)), badge(job), vertex && h("span", { class: "tag tone-good" }, "vertex")),
  job.description && h("p", { class: "description" }, h("span", { class: "muted" }, "This fork's changes: "), job.description),
  h("p", { class: "muted" }, h("code", {}, job.id), ` · method ${job.options.method || "auto"}`,
    (job.options.ranks || 1) > 1 && ` · ${job.options.ranks} ranks`,
    job.resumes > 0 && ` · resumed ${job.resumes}×`,
    job.parent && h("span", {}, " · forked from ", h("a", { href: `#/jobs/${job.parent}` }, job.parent.slice(0, 8)),
      " · ", h("a", { href: url(`#/difference/${job.id}`, { from: job.parent }) }, "what changed")),
    job.sweep_value != null && h("span", {}, " · ", h("a", { href: `#/sweep/${job.id}` }, "its sweep")),
    ...job.labels.map((label) => h("span", {}, " · ", h("a", { href: url("#/", { label }) }, label))),
    job.owner && ` · owner ${job.owner}`,
    job.shared_with.length > 0 && ` · shared with ${job.shared_with.join(", ")}`),
];
