// A sweep: its objective, and the values that move most, against its parameter.
import { downloadLink, get, poll, url } from "./api.js";
import { comparingButtons } from "./bulk-actions.js";
import { cardHeader, fill, h, note, refill, rememberInAddress, select, table, tableRow } from "./dom.js";
import { badge, brief, count, counted, duration, number, title } from "./format.js";
import { LineChart, seriesColour } from "./line-chart.js";
import { Ticks } from "./ticks.js";

const COLUMNS = [["", "tick"], ["Value", "number"], ["State", "state"], ["Objective", "number"], ["Iterations", "number wide"], ["Time", "number wide"]];
const QUANTITIES = { column: "Values of columns", dual: "Duals of rows", row: "Activities of rows" };
/** @type {Record<string, string>} */
const AXIS_TITLES = { column: "Value", dual: "Dual", row: "Activity" };

/** @param {SweepJob} job @param {Ticks<SweepJob>} ticks */
const rowOf = (job, ticks) => tableRow(COLUMNS, ticks.box(job.id, `the job at ${number(job.value, 6)}`, () => job),
  h("a", { href: `#/jobs/${job.id}` }, number(job.value, 6)), badge(job), number(job.objective), count(job.iterations || 0), job.seconds == null ? "–" : duration(job.seconds));

/**
 * @param {Sweep} sweep @param {string} quantity the title of the vertical axis
 * @param {{label: string, of: (job: SweepJob) => number | undefined}[]} series
 * @returns {import("./line-chart.js").Picture}
 */
function pictureOf({ parameter = "value", jobs }, quantity, series) {
  const lines = series.map(({ label, of }, k) => ({ label, colour: seriesColour(k), dashed: k % 2 === 1,
    data: jobs.map((job) => ({ x: job.value, y: of(job) == null ? NaN : Number(of(job)), radius: jobs.length <= 50 ? 3 : 0 })) }));
  const x = { title: parameter.length > 70 ? `${parameter.slice(0, 69)}…` : parameter, format: brief, min: jobs[0].value, max: jobs[jobs.length - 1].value };
  return { lines, x, y: { title: quantity, format: brief } };
}

/** @param {Sweep} sweep @param {Job | null} parent which may have been deleted */
function headingOf({ label, parameter = "value", owner, jobs }, parent) {
  const [first, last] = [jobs[0], jobs[jobs.length - 1]].map(({ value }) => number(value, 6));
  return [h("h1", {}, `Sweep ${label}`), h("p", { class: "description" }, `The ${parameter} goes from ${first} to ${last}.`),
    h("p", { class: "muted" }, counted(jobs.length, "fork"), parent && h("span", {}, " of ", h("a", { href: `#/jobs/${parent.id}` }, title(parent))), owner && `, by ${owner}`)];
}

/** @type {View} */
export function sweepView(root, { id, query }, signal) {
  const [heading, errors, body, download, caption] = [h("div"), h("div", { class: "notes" }), h("tbody"), h("span"), h("p", { class: "muted" })];
  const [objective, chosen] = [new LineChart("The objective against the parameter", signal), new LineChart("The chosen values against the parameter", signal, "tall")];
  const quantity = select({ "aria-label": "What to plot" }, QUANTITIES, query.get("quantity"));
  const pattern = h("input", { type: "search", class: "grow", placeholder: "Other names, with * for any text", "aria-label": "Names to plot", value: query.get("names") });
  /** @type {Ticks<SweepJob>} */
  const ticks = new Ticks();
  ticks.offer(comparingButtons);
  fill(root, heading, errors,
    h("div", { class: "pair" }, h("section", { class: "card" }, cardHeader("Objective", download), objective.element),
      h("section", { class: "card" }, h("div", { class: "row" }, quantity, pattern), caption, chosen.element)),
    h("section", { class: "card" }, table(COLUMNS, body), h("p", { class: "muted" }, "Tick two jobs to see how their answers differ.")), ticks.bar);

  /** @type {Promise<Job | null> | undefined} */
  let parent;
  let names = pattern.value, drawn = "";
  const { refresh } = poll(signal, 1000, async () => {
    const kind = quantity.value, wanted = { job: id, ...(names ? { [kind]: names } : { moving: kind }) };
    /** @type {Sweep} */
    const sweep = await get("v1/sweep", { job: id });
    const version = JSON.stringify([sweep.jobs.filter((job) => job.objective != null), wanted]);
    const origin = await (parent = parent || get("v1/jobs", { id: sweep.parent }).then(({ jobs }) => jobs[0] || null, () => null));
    document.title = `${sweep.label} · Saddle`;
    refill(heading, [sweep.label, sweep.jobs.length], () => headingOf(sweep, origin));
    refill(body, sweep.jobs, () => sweep.jobs.map((job) => rowOf(job, ticks)));
    if (version === drawn) return;
    drawn = version;
    objective.show(pictureOf(sweep, "Objective", [{ label: "objective", of: (job) => job.objective }]));
    /** @type {Sweep} */
    const values = await get("v1/sweep", wanted);
    const series = values.headings.map((label, k) => ({ label, of: (/** @type {SweepJob} */ job) => job.chosen[k] }));
    caption.textContent = names ? "" : series.length ? "These move most over the sweep." : "None of these moves over the jobs that are optimal so far.";
    chosen.show(pictureOf(values, series.length === 1 ? series[0].label : AXIS_TITLES[kind], series));
    fill(download, downloadLink("Table as CSV", url("v1/sweep", { ...wanted, format: "csv" }), `${id}.sweep.csv`));
    fill(errors);
  }, (error) => fill(errors, note("bad", error.message)));

  for (const control of [quantity, pattern]) {
    control.addEventListener("change", () => {
      names = pattern.value;
      rememberInAddress({ quantity: quantity.value, names });
      refresh();
    });
  }
}
