// One job: where it stands, its curves, its checkpoints and its solution.
import { downloadLink, get, jobPath, poll, remove, url } from "./api.js";
import { caller, mayChange } from "./caller.js";
import { conflictCard, repairCard } from "./conflict.js";
import { button, cardHeader, fill, h, note, refill, table, tableRow } from "./dom.js";
import { badge, compact, count, duration, hasNoOptimum, isActive, meter, number, title, tone, words, worstError } from "./format.js";
import { actionButtons, askFork } from "./job-actions.js";
import { phasesCard } from "./phases.js";
import { axisChoice, MAX_POINTS, Plot } from "./plot.js";
import { rangingCard } from "./ranging.js";
import { solutionCard } from "./solution-table.js";

const CHECKPOINT_COLUMNS = [["Restart", ""], ["Iteration", "number"], ["Time", "number"], ["", "number"]];
const SHOWN_CHECKPOINTS = 200;

/** @param {string} label @param {string} value @param {string} detail */
const figure = (label, value, detail) => h("div", {}, h("dt", {}, label), h("dd", {}, value, h("small", {}, detail)));

/** @param {Job} job @param {boolean} vertex */
function figures(job, vertex) {
  const point = job.progress, meaningful = point && !hasNoOptimum(job);
  const left = point?.seconds_left == null ? `limit ${duration(job.options.time_limit)}` : `about ${duration(Math.max(1, point.seconds_left))} left`;
  return [
    h("dl", { class: "figures" },
      figure("Objective", meaningful ? number(point.primal_objective) : "–", meaningful ? `dual ${number(point.dual_objective)}` : ""),
      figure("Largest error", point ? worstError(point).toExponential(1) : "–", vertex ? "an exact vertex" : `tolerance ${job.options.tolerance.toExponential()}`),
      figure("Iterations", count(point?.iteration || 0), point && isActive(job) && point.phase !== "first_order" ? `now ${point.phase}` : `${count(point?.restart || 0)} restarts`),
      figure("Elapsed", point ? duration(point.seconds) : "–", left),
      figure("Nonzeros", compact(job.nonzeros), `${compact(job.rows)} rows, ${compact(job.columns)} columns`)),
    isActive(job) && meter(job),
  ];
}

/** @param {Job} job @param {Result | null} result */
const notesOf = (job, result) => [
  job.message && job.status === "optimal" && result && !result.vertex && result.phases.length > 1 && note("warn", job.message),
  job.message && job.status !== "optimal" && note(tone(job), job.message),
  job.wait_reason && note("idle", `The job is waiting. ${job.wait_reason}`),
  job.progress?.stalled && note("warn", `The solve has stalled: the ${words(job.progress.stalled)} has stopped falling.`),
  ...job.warnings.map((warning) => note("warn", `Warning: ${warning}.`)),
];

/** @param {Job} job @param {boolean} vertex */
const headingOf = (job, vertex) => [
  h("div", { class: "row" }, h("h1", {}, title(job)), badge(job), vertex && h("span", { class: "tag tone-good" }, "vertex")),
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

/** @param {Job} job @param {CheckpointSummary[]} checkpoints */
function checkpointTable(job, checkpoints) {
  if (!checkpoints.length) return h("p", { class: "muted" }, "No restart point is kept.");
  const rows = checkpoints.slice(-SHOWN_CHECKPOINTS).reverse().map(({ restart, iteration, seconds }) =>
    tableRow(CHECKPOINT_COLUMNS, String(restart), count(iteration), duration(seconds), button("Fork from here", () => askFork(job, restart), "quiet")));
  const element = table(CHECKPOINT_COLUMNS, h("tbody", {}, ...rows));
  element.classList.add("bounded");
  return element;
}

/** @type {View} */
export function jobView(root, { id, query }, signal) {
  const path = jobPath(id);
  const [heading, actions] = [h("div", { class: "grow" }), h("div", { class: "row" })];
  const [errors, notes] = [h("div", { class: "notes" }), h("div", { class: "notes" })];
  const [summary, checkpoints, phases, solution] = [h("section", { class: "card" }), h("div"), h("div"), h("div")];
  const [repair, conflict, ranging] = [h("div"), h("div"), h("div")];
  const convergence = new Plot("The gap and the errors, on a logarithmic axis", true, signal);
  const objectives = new Plot("The primal and the dual objective", false, signal);
  const models = ["mps", "lp"].map((format) => downloadLink(`Model as ${format.toUpperCase()}`, url(`${path}/model`, { format }), `${id}.${format}`));
  const showError = (/** @type {Error} */ error) => fill(errors, note("bad", error.message));
  fill(root, h("div", { class: "row" }, heading, actions), errors, notes, summary, repair, conflict,
    h("section", { class: "card" },
      cardHeader("Convergence", h("span", { class: "muted" }, "Dots mark restarts"), axisChoice([convergence, objectives], query),
        downloadLink("Trace as CSV", url(`${path}/trace`, { format: "csv" }), `${id}.trace.csv`)),
      convergence.element),
    h("div", { class: "pair" },
      h("section", { class: "card" }, cardHeader("Objectives"), objectives.element),
      h("section", { class: "card" }, cardHeader("Checkpoints"), checkpoints)),
    phases, ranging, solution, h("div", { class: "row" }, ...models));

  /** @param {Job} job @param {[{points: TracePoint[]}, {checkpoints: CheckpointSummary[]}]} history */
  function showHistory(job, [{ points }, kept]) {
    /** @param {"primal_residual" | "dual_residual" | "gap" | "primal_objective" | "dual_objective"} name */
    const series = (name) => ({ label: name === "gap" ? "objective gap" : words(name), points, value: (/** @type {TracePoint} */ point) => point[name] });
    convergence.show([{ label: "normalized duality gap", points, value: (point) => point.normalized_gap, leading: true },
      series("primal_residual"), series("dual_residual"), series("gap")], job.options.tolerance);
    objectives.show([series("primal_objective"), series("dual_objective")]);
    refill(checkpoints, kept, () => [checkpointTable(job, kept.checkpoints)]);
  }

  let drawn = "";
  /** @type {Result | null} */
  let result = null;
  const { refresh, endWith } = poll(signal, 500, async () => {
    /** @type {Job} */
    const job = await get(path);
    const version = `${job.state} ${job.progress?.seq} ${job.resumes}`, hasPoint = !isActive(job) && job.progress;
    // Drawn together, so that a job that has stopped offers only checkpoints that it still has.
    const history = version !== drawn && await Promise.all([get(`${path}/trace`, { max_points: MAX_POINTS }), get(`${path}/checkpoints`)]);
    // The solution's own card reports a result that cannot be read.
    if (history) result = hasPoint ? await get(`${path}/result`, { vectors: false }).catch(() => null) : null;
    const who = await caller();
    if (signal.aborted) return;
    const vertex = Boolean(result?.vertex);
    document.title = `${title(job)} · Saddle`;
    refill(heading, [job.state, job.status, job.resumes, job.options, job.shared_with, vertex], () => headingOf(job, vertex));
    refill(actions, [isActive(job) || version, job.options, job.shared_with], () =>
      (mayChange(who, job) ? actionButtons(job, result, () => [fill(errors), refresh()], showError, () => endWith(() => remove(path))) : []));
    refill(notes, [job.message, job.wait_reason, job.progress?.stalled, job.warnings, result?.phases], () => notesOf(job, result));
    refill(summary, job, () => figures(job, vertex));
    refill(phases, result?.phases || [], () => [result && result.phases.length > 0 && phasesCard(result.phases)]);
    refill(solution, hasPoint ? version : "", () => [hasPoint && !result?.conflict && solutionCard(job, vertex)]);
    refill(repair, job.repair || "", () => [job.repair && repairCard(job.repair)]);
    refill(conflict, hasPoint ? version : "", () => [result?.conflict && conflictCard(job, result.conflict)]);
    refill(ranging, hasPoint ? version : "", () => [vertex && rangingCard(job)]);
    if (hasNoOptimum(job) && summary.nextSibling !== solution) summary.after(solution);
    if (history) showHistory(job, history);
    drawn = version;
  }, (error) => (error.status === 404 ? fill(root, h("h1", {}, "There is no such job"), h("a", { href: "#/" }, "Back to the jobs")) : showError(error)));
}
