// Several jobs side by side: what each changed, how their answers differ, and their curves.
import { ApiError, get, jobPath, poll } from "./api.js";
import { changesCard } from "./difference-view.js";
import { cardHeader, fill, h, note, refill, table, tableRow } from "./dom.js";
import { badge, count, duration, hasNoOptimum, isActive, number, title } from "./format.js";
import { LineChart, seriesColour } from "./line-chart.js";
import { axisChoice, curve, endOf, logAxis, logError, logGap, MAX_POINTS, MEASURES, plotChoice, traceAxis } from "./trace-plots.js";

/** So many jobs' answers are compared, each with the first. */
const MOST_ANSWERS = 4;
const COLUMNS = [["Job", "name"], ["State", "state"], ["Objective", "number"], ["Method", "wide"], ["Restarts", "number wide"], ["Iterations", "number wide"], ["Time", "number wide"]];

/** @param {Job} job */
const rowOf = (job) => tableRow(COLUMNS, h("div", {}, h("a", { href: `#/jobs/${job.id}` }, title(job)), h("small", {}, job.description || job.id.slice(0, 8))), badge(job),
  number(hasNoOptimum(job) ? null : job.progress?.primal_objective), job.options.method || "auto", count(job.progress?.restart || 0),
  count(job.progress?.iteration || 0), duration(job.progress?.seconds || 0));

/**
 * Forks share their parent's name, so the legend needs more than that.
 * @param {Job} job @param {Job[]} all
 */
function labelOf(job, all) {
  const isAlone = (/** @type {(each: Job) => string | undefined} */ text) => text(job) && all.filter((each) => text(each) === text(job)).length === 1;
  return isAlone(title) ? title(job) : isAlone((each) => each.description) ? String(job.description) : `${title(job)} (${job.id.slice(0, 8)})`;
}

/** @type {View} */
export function compareView(root, { query }, signal) {
  const ids = (query.get("jobs") || "").split(",").filter(Boolean);
  /** @type {Map<string, {job: Job, points: TracePoint[]}>} */
  const runs = new Map();
  const chart = new LineChart("The jobs' convergence, on a logarithmic axis", signal);
  const measure = plotChoice("measure", "What to plot", { error: MEASURES.error, gap: MEASURES.gap }, query, draw), axis = axisChoice(query, draw);
  const [body, errors, caption, answers] = [h("tbody"), h("div", { class: "notes" }), h("p", { class: "muted" }), h("div", { class: "cards" })];
  const convergence = h("section", { class: "card" }, cardHeader("Convergence", measure, axis), caption, chart.element);
  document.title = "Compare · Saddle";
  fill(root, h("h1", {}, "Compare"), errors, h("section", { class: "card" }, table(COLUMNS, body)), convergence, answers);

  function draw() {
    const all = [...runs.values()], jobs = all.map(({ job }) => job), along = axis.value === "seconds" ? "seconds" : "iteration";
    const hasGaps = all.some(({ points }) => points.some((point) => point.phase === "first_order"));
    const isGap = hasGaps && measure.value === "gap", end = endOf(all.flatMap(({ points }) => points), along);
    const lines = all.map(({ job, points }, k) =>
      ({ label: labelOf(job, jobs), colour: seriesColour(k), data: curve(points, isGap ? logGap : logError, along, { end, marksRestarts: isGap }) }));
    const [first, ...others] = jobs.filter((job) => job.progress && !isActive(job)).slice(0, MOST_ANSWERS);
    // A fork that needs only a few pivots, as in most sweeps, has no curve to show.
    convergence.hidden = !all.some(({ points }) => points.length > 2);
    measure.hidden = !hasGaps;
    caption.textContent = isGap ? "Dots mark restarts." : "";
    chart.show({ lines, x: traceAxis(along, 1.02 * end), y: logAxis(isGap ? "Normalized duality gap" : "Largest relative error", lines) });
    refill(body, jobs, () => jobs.map(rowOf));
    refill(answers, [first?.id, others.map(({ id }) => id)], () =>
      others.map((job) => changesCard(job.id, first.id, "answer", `From ${labelOf(first, jobs)} to ${labelOf(job, jobs)}`)));
  }

  /**
   * Returns whether the job has changed.
   * @param {string} id
   */
  async function update(id) {
    /** @type {Job} */
    const job = await get(jobPath(id));
    if (JSON.stringify(runs.get(id)?.job) === JSON.stringify(job)) return false;
    runs.set(id, { job, points: (await get(`${jobPath(id)}/trace`, { max_points: MAX_POINTS / 2 })).points });
    return true;
  }

  /** @param {Error} error */
  const showError = (error) => fill(errors, note("bad", error.message));
  poll(signal, 1000, async () => {
    let changed = false;
    for (const id of ids) {
      const missing = (/** @type {Error} */ error) => error instanceof ApiError && error.status === 404 && showError(error);
      changed = Boolean(await update(id).catch(missing)) || changed;
    }
    if (changed) draw();
  }, showError);
}
