// The cards in which a job's gap is seen to close.
import { downloadLink, jobPath, url } from "./api.js";
import { cardHeader, fill, h } from "./dom.js";
import { hasNoOptimum, isActive } from "./format.js";
import { LineChart } from "./line-chart.js";
import { bandsOf, phaseKey, stretchesOf } from "./phases.js";
import { axisChoice, convergencePicture, endOf, MEASURES, objectivesPicture, plotChoice } from "./trace-plots.js";

/** @type {Record<string, string>} */
const CAPTIONS = {
  error: "How far each point is from optimal: the largest of its errors in the constraints, in the prices, and between the two objectives.",
  errors: "The primal residual is how far the constraints are violated, the dual residual is the same for the prices, and the gap lies between the two objectives.",
  gap: "The first-order method's own measure of progress, which no other phase has. Dots mark its restarts.",
};
const NO_OPTIMUM = "This model has no optimum, so its error cannot reach the tolerance. The solve ends when it has a proof of that.";

/** @param {string} id @param {URLSearchParams} query @param {AbortSignal} signal */
export function convergenceCards(id, query, signal) {
  const errorChart = new LineChart("The error as the solve goes on, on a logarithmic axis", signal);
  const objectiveChart = new LineChart("The primal and the dual objective", signal, "short");
  const [measure, axis] = [plotChoice("measure", "What to plot", MEASURES, query, draw), axisChoice(query, draw)];
  const [caption, key] = [h("p", { class: "muted" }), h("ul", { class: "phase-key", "aria-label": "Phases" })];
  const errors = h("section", { class: "card", hidden: true },
    cardHeader("Convergence", measure, axis, downloadLink("Trace as CSV", url(`${jobPath(id)}/trace`, { format: "csv" }), `${id}.trace.csv`)),
    caption, errorChart.element, key);
  const objectives = h("section", { class: "card", hidden: true }, cardHeader("Objectives"),
    h("p", { class: "muted" }, "They meet at the optimum. Values far from it are off the chart."), objectiveChart.element);
  /** @type {{job: Job, points: TracePoint[], phases: Phase[]} | null} */
  let latest = null;

  function draw() {
    if (!latest) return;
    const { job, points, phases } = latest, along = axis.value === "seconds" ? "seconds" : "iteration";
    const bands = bandsOf(stretchesOf(job, points, phases, along)), hasGap = points.some((point) => point.phase === "first_order");
    const end = Math.max(endOf(points, along), ...bands.map(({ to }) => to));
    const gapOption = measure.options[Object.keys(MEASURES).indexOf("gap")];
    gapOption.hidden = gapOption.disabled = !hasGap;
    if (!hasGap && points.length && measure.value === "gap") measure.value = "error";
    errors.hidden = points.length < (isActive(job) ? 1 : 2);
    objectives.hidden = points.length < 2 || hasNoOptimum(job);
    caption.textContent = hasNoOptimum(job) ? NO_OPTIMUM : CAPTIONS[measure.value];
    errorChart.show({ ...convergencePicture(points, along, end, measure.value, job.options.tolerance), bands });
    objectiveChart.show({ ...objectivesPicture(points, along, end), bands });
    fill(key, ...phaseKey(stretchesOf(job, points, phases, "seconds")));
  }

  /** @param {Job} job @param {TracePoint[]} points @param {Phase[]} phases */
  function show(job, points, phases) {
    latest = { job, points, phases };
    draw();
  }
  return { main: errors, side: objectives, show };
}
