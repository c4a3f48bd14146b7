// A sweep: its objective and chosen values against the parameter.
import { downloadLink, get, jobPath, poll, post, url } from "./api.js";
import { ask, cardHeader, field, fill, h, note, refill, rememberInAddress, select, table, tableRow } from "./dom.js";
import { badge, count, duration, number } from "./format.js";
import { numberField } from "./option-fields.js";
import { colour } from "./plot.js";

const COLUMNS = [["Value", "number"], ["State", ""], ["Objective", "number"], ["Iterations", "number wide"], ["Time", "number wide"]];
const TARGETS = { "columns cost": "columns' costs", "rows ": "rows' right-hand sides", "columns lower": "columns' lower bounds", "columns upper": "columns' upper bounds" };

/** @param {Job} job */
export function askSweep(job) {
  const fields = h("div", { class: "fields" },
    field("Vary", select({ name: "target" }, TARGETS)), field("Names, with * for any text", h("input", { name: "pattern", required: true, placeholder: "gas_*" })),
    field("The numbers are", select({ name: "mode" }, { scales: "factors", values: "new values" })),
    numberField("From", "from", 0.5), numberField("To", "to", 2), numberField("Points", "points", 7), field("Label", h("input", { name: "label" })));
  ask("Sweep", "Sweep", [fields], async ({ target, pattern, mode, from = "0.5", to = "2", points = "7", label }) => {
    const [first, last, steps] = [Number(from), Number(to), Number(points) - 1], [kind, what] = target.split(" ");
    if (!Number.isFinite(first + last) || !Number.isInteger(steps) || steps < 1 || steps > 1e4) throw new Error("From and To must be numbers, and Points a whole number from 2.");
    const numbers = Array.from({ length: steps + 1 }, (_, k) => (first * (steps - k) + last * k) / steps);
    const sweep = await post(`${jobPath(job.id)}/sweep`, { label }, { [kind]: [{ pattern, field: what }], [mode]: numbers });
    location.hash = `#/sweep/${sweep.jobs[0].id}`;
  });
}

/** @param {string} description @param {AbortSignal} signal */
function curves(description, signal) {
  const canvas = h("canvas", { role: "img", "aria-label": description });
  const chart = new Chart(canvas, { type: "line", data: { datasets: [] }, options: { maintainAspectRatio: false } });
  /** @type {{label: string, data: {x: number, y: number}[]}[]} */
  let shown = [];
  function draw(series = shown) {
    const axis = { type: "linear", grid: { color: colour("line"), drawBorder: false }, ticks: { color: colour("muted"), maxTicksLimit: 8, callback: (/** @type {number} */ value) => number(value, 7) } };
    shown = series;
    chart.data.datasets = series.map((each, k) => ({ ...each, borderColor: colour(`series-${k % 6}`), backgroundColor: colour(`series-${k % 6}`), borderWidth: 2 }));
    chart.options = { animation: false, maintainAspectRatio: false, interaction: { mode: "nearest", intersect: false }, scales: { x: axis, y: axis },
      plugins: { legend: { position: "bottom", labels: { color: colour("muted"), boxWidth: 18, boxHeight: 1 } } } };
    if (chart.canvas) chart.update();
  }
  window.addEventListener("themechange", () => draw(), { signal });
  signal.addEventListener("abort", () => chart.destroy());
  return { element: h("div", { class: "plot" }, canvas), draw };
}

/** @param {SweepJob} job */
const rowOf = (job) => tableRow(COLUMNS, h("a", { href: `#/jobs/${job.id}` }, number(job.value, 6)), badge(job), number(job.objective),
  count(job.iterations || 0), job.seconds == null ? "–" : duration(job.seconds));

/** @type {View} */
export function sweepView(root, { id, query }, signal) {
  const [heading, errors, body, download] = [h("div"), h("div", { class: "notes" }), h("tbody"), h("span")];
  const [objective, chosen] = [curves("The objective against the parameter", signal), curves("The chosen values against the parameter", signal)];
  const quantity = select({ "aria-label": "What to plot" }, { column: "Values of columns", dual: "Duals of rows", row: "Activities of rows" }, query.get("quantity"));
  const pattern = h("input", { type: "search", class: "grow", placeholder: "Names, with * for any text; then Enter", "aria-label": "Names to plot", value: query.get("names") });
  fill(root, heading, errors,
    h("div", { class: "pair" }, h("section", { class: "card" }, cardHeader("Objective", download), objective.element),
      h("section", { class: "card" }, h("div", { class: "row" }, quantity, pattern), chosen.element)),
    h("section", { class: "card" }, table(COLUMNS, body)));

  let names = pattern.value, drawn = "";
  const { refresh } = poll(signal, 1000, async () => {
    const wanted = { job: id, [quantity.value]: names };
    /** @type {Sweep} */
    const { label, parent, owner, jobs } = await get("v1/sweep", { job: id });
    const optimal = jobs.filter((job) => job.objective != null), version = JSON.stringify([optimal, wanted]);
    document.title = `${label} · Saddle`;
    refill(heading, label, () => [h("h1", {}, `Sweep ${label}`), h("p", { class: "muted" }, `${jobs.length} forks of `, h("a", { href: `#/jobs/${parent}` }, parent.slice(0, 8)), owner ? `, by ${owner}` : "")]);
    refill(body, jobs, () => jobs.map(rowOf));
    if (version === drawn) return;
    drawn = version;
    objective.draw([{ label: "objective", data: jobs.map((job) => ({ x: job.value, y: job.objective == null ? NaN : job.objective })) }]);
    /** @type {Sweep} */
    const values = names ? await get("v1/sweep", wanted) : { headings: [], jobs: [] };
    chosen.draw(values.headings.map((name, k) => ({ label: name, data: values.jobs.map((job) => ({ x: job.value, y: job.chosen.length ? job.chosen[k] : NaN })) })));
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
