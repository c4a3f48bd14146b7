// The cards in which a search's gap is seen to close. They take the place of those in convergence.js.
import { downloadLink, jobPath, url } from "./api.js";
import { cardHeader, h } from "./dom.js";
import { hasNoOptimum, wantedGap } from "./format.js";
import { LineChart } from "./line-chart.js";
import { bandsOf, stretchesOf } from "./phases.js";
import { boundsPicture, gapPicture } from "./search-plots.js";
import { endOf, plotChoice } from "./trace-plots.js";

/** @param {string} id @param {URLSearchParams} query @param {AbortSignal} signal */
export function searchCards(id, query, signal) {
  const boundsChart = new LineChart("The incumbent and the bound as the search goes on", signal);
  const gapChart = new LineChart("The gap between them, on a logarithmic axis", signal, "short");
  const axis = plotChoice("axis", "Horizontal axis", { seconds: "by time", nodes: "by nodes" }, query, draw);
  const main = h("section", { class: "card", hidden: true },
    cardHeader("Incumbent and bound", axis, downloadLink("Trace as CSV", url(`${jobPath(id)}/trace`, { format: "csv" }), `${id}.trace.csv`)),
    h("p", { class: "muted" }, "The incumbent is the best plan so far, and no plan can be better than the bound. Dots mark new incumbents. Values far from the end are off the chart."),
    boundsChart.element);
  const side = h("section", { class: "card", hidden: true }, cardHeader("Gap"),
    h("p", { class: "muted" }, "The most by which the incumbent could still improve."), gapChart.element);
  /** @type {{job: Job, points: TracePoint[], phases: Phase[]} | null} */
  let latest = null;

  function draw() {
    if (!latest) return;
    const { job, points, phases } = latest, along = axis.value === "nodes" ? "nodes" : "seconds";
    const bands = along === "seconds" ? bandsOf(stretchesOf(job, points, phases, along)) : [];
    const end = Math.max(endOf(points, along), ...bands.map(({ to }) => to));
    main.hidden = hasNoOptimum(job) || !points.some((point) => point.primal_objective != null || point.dual_objective != null);
    side.hidden = main.hidden || !points.some((point) => point.mip_gap != null);
    boundsChart.show({ ...boundsPicture(points, along, end), bands });
    gapChart.show({ ...gapPicture(points, along, end, wantedGap(job)), bands });
  }

  /** @param {Job} job @param {TracePoint[]} points @param {Phase[]} phases */
  function show(job, points, phases) {
    latest = { job, points, phases };
    draw();
  }
  return { main, side, show };
}
