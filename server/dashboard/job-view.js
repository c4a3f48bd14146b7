// One job. While it runs the page leads with its curves, and once it has stopped with its answer.
import { downloadLink, get, jobPath, poll, remove, url } from "./api.js";
import { caller, mayChange } from "./caller.js";
import { checkpointsCard } from "./checkpoints.js";
import { conflictCard, repairCard } from "./conflict.js";
import { convergenceCards } from "./convergence.js";
import { fill, h, note, refill } from "./dom.js";
import { isActive, title } from "./format.js";
import { actionButtons, tickButtons } from "./job-actions.js";
import { figures, headingOf, notesOf } from "./job-summary.js";
import { phasesCard } from "./phases.js";
import { rangingCard } from "./ranging.js";
import { searchCards } from "./search.js";
import { solutionCard } from "./solution-table.js";
import { Ticks } from "./ticks.js";
import { MAX_POINTS } from "./trace-plots.js";

/** @type {View} */
export function jobView(root, { id, query }, signal) {
  const path = jobPath(id);
  const [heading, actions] = [h("div", { class: "grow" }), h("div", { class: "row" })];
  const [errors, notes] = [h("div", { class: "notes" }), h("div", { class: "notes" })];
  const [summary, repair, answer, checkpoints, phases, ranging] = [h("section", { class: "card" }), h("div"), h("div"), h("div"), h("div"), h("div")];
  const [mainChart, sideChart] = [h("div", { hidden: true }), h("div", { hidden: true })];
  /** @type {ReturnType<typeof convergenceCards> | null} */
  let convergence = null;
  /** @type {Ticks<TickedLine>} */
  const ticks = new Ticks();
  const models = ["mps", "lp"].map((format) => downloadLink(`Model as ${format.toUpperCase()}`, url(`${path}/model`, { format }), `${id}.${format}`));
  const showError = (/** @type {Error} */ error) => fill(errors, note("bad", error.message));
  fill(root, h("div", { class: "row" }, heading, actions), errors, notes, summary, repair, answer, mainChart,
    h("div", { class: "pair" }, sideChart, checkpoints), ranging, phases, h("div", { class: "row" }, ...models), ticks.bar);

  /** @type {Result | null} */
  let result = null;
  /** @type {TracePoint[]} */
  let points = [];
  let drawn = "";

  /** @param {Job} job @param {string} version @param {boolean} isOwn whether the user may change it */
  function show(job, version, isOwn) {
    const vertex = Boolean(result?.vertex), answered = !isActive(job) && job.progress ? version : "", offered = isOwn ? ticks : null;
    document.title = `${title(job)} · Saddle`;
    refill(heading, [job.state, job.status, job.resumes, job.options, job.shared_with, vertex], () => headingOf(job, vertex));
    refill(actions, [isActive(job) || version, job.options, job.shared_with], () =>
      (isOwn ? actionButtons(job, result, ticks, () => [fill(errors), refresh()], showError, () => endWith(() => remove(path))) : []));
    ticks.offer((lines) => tickButtons(job, result, lines));
    refill(notes, [job.message, !job.activity && job.wait_reason, job.progress?.stalled, job.warnings, result?.phases], () => notesOf(job, result));
    refill(summary, job, () => figures(job, vertex));
    refill(repair, job.repair || "", () => [job.repair && repairCard(job.repair)]);
    refill(answer, answered, () => [answered && !(job.integers && !job.progress?.feasible && !result?.conflict) && (result?.conflict ? conflictCard(job, result.conflict, offered) : solutionCard(job, vertex, offered))]);
    refill(ranging, answered, () => [vertex && rangingCard(job, offered)]);
    refill(phases, result?.phases || [], () => [result && result.phases.length > 0 && phasesCard(result.phases)]);
  }

  const { refresh, endWith } = poll(signal, 500, async () => {
    /** @type {Job} */
    const job = await get(path);
    const version = `${job.state} ${job.progress?.seq} ${job.resumes}`;
    // Drawn together, so that a job that has stopped offers only checkpoints that it still has.
    const history = version !== drawn && await Promise.all([get(`${path}/trace`, { max_points: MAX_POINTS }), get(`${path}/checkpoints`)]);
    // The solution's own card reports a result that cannot be read.
    if (history) result = !isActive(job) && job.progress ? await get(`${path}/result`, { vectors: false }).catch(() => null) : null;
    const isOwn = mayChange(await caller(), job);
    if (signal.aborted) return;
    if (!convergence) {
      convergence = (job.integers ? searchCards : convergenceCards)(id, query, signal);
      mainChart.replaceWith(convergence.main);
      sideChart.replaceWith(convergence.side);
    }
    show(job, version, isOwn);
    if (history) {
      points = history[0].points;
      refill(checkpoints, [history[1], !job.progress], () => [job.progress && checkpointsCard(job, history[1].checkpoints, isOwn)]);
    }
    if (history || job.phases.length) convergence.show(job, points, result?.phases || job.phases);
    drawn = version;
  }, (error) => (error.status === 404 ? fill(root, h("h1", {}, "There is no such job"), h("a", { href: "#/" }, "Back to the jobs")) : showError(error)));
}
