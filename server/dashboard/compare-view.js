// Several jobs' curves in one plot.
import { ApiError, get, jobPath, poll } from "./api.js";
import { cardHeader, fill, h, note, refill, rememberInAddress, select, table, tableRow } from "./dom.js";
import { badge, count, duration, number, title, worstError } from "./format.js";
import { axisChoice, MAX_POINTS, Plot } from "./plot.js";

const COLUMNS = [["Job", "name"], ["State", ""], ["Method", "wide"], ["Restarts", "number wide"], ["Iterations", "number"],
  ["Elapsed", "number wide"], ["Objective", "number wide"]];

/** @param {Job} job */
const rowOf = (job) => tableRow(COLUMNS, h("a", { href: `#/jobs/${job.id}` }, title(job)), badge(job),
  `${job.options.method || "auto"}, ${job.options.restart || "adaptive"}`, count(job.progress?.restart || 0),
  count(job.progress?.iteration || 0), duration(job.progress?.seconds || 0), number(job.progress?.primal_objective));

/** @type {View} */
export function compareView(root, { query }, signal) {
  const ids = (query.get("jobs") || "").split(",").filter(Boolean);
  /** @type {Map<string, {job: Job, points: TracePoint[]}>} */
  const runs = new Map();
  const plot = new Plot("The jobs' convergence, on a logarithmic axis", true, signal);
  const measure = select({ "aria-label": "What to plot" }, { gap: "Normalized duality gap", error: "Largest relative error" }, query.get("measure"));
  const [body, errors] = [h("tbody"), h("div", { class: "notes" })];
  document.title = "Compare · Saddle";
  fill(root, h("h1", {}, "Compare"), errors,
    h("section", { class: "card" }, cardHeader("Convergence", h("span", { class: "muted" }, "Dots mark restarts"), measure, axisChoice([plot], query)), plot.element),
    h("section", { class: "card" }, table(COLUMNS, body)));

  function draw() {
    const value = measure.value === "gap" ? (/** @type {TracePoint} */ point) => point.normalized_gap : worstError;
    const all = [...runs.values()];
    plot.show(all.map(({ job, points }) => ({ label: title(job), points, value, leading: true })));
    refill(body, all.map(({ job }) => job), () => all.map(({ job }) => rowOf(job)));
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
  measure.addEventListener("change", () => {
    rememberInAddress({ measure: measure.value });
    draw();
  });
  poll(signal, 1000, async () => {
    let changed = false;
    for (const id of ids) {
      const missing = (/** @type {Error} */ error) => error instanceof ApiError && error.status === 404 && showError(error);
      changed = Boolean(await update(id).catch(missing)) || changed;
    }
    if (changed) draw();
  }, showError);
}
