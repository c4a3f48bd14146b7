// Line plots of traces, over Chart.js.
import { h, rememberInAddress, select } from "./dom.js";
import { compact, duration, number, words } from "./format.js";

export const MAX_POINTS = 600;

/**
 * @typedef {object} Series
 * @property {string} label
 * @property {TracePoint[]} points
 * @property {(point: TracePoint) => number | null} value
 * @property {boolean} [leading] drawn heavier, with its restart points marked
 */

/** @param {string} name */
export const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export class Plot {
  /** @param {string} description @param {boolean} logarithmic @param {AbortSignal} signal */
  constructor(description, logarithmic, signal) {
    const canvas = h("canvas", { role: "img", "aria-label": description });
    this.element = h("div", { class: logarithmic ? "plot" : "plot short" }, canvas);
    this.logarithmic = logarithmic;
    /** @type {"iteration" | "seconds"} */
    this.axis = "iteration";
    /** @type {Series[]} */
    this.series = [];
    this.tolerance = 0;
    this.chart = new Chart(canvas, { type: "line", data: { datasets: [] }, options: this.options() });
    window.addEventListener("themechange", () => this.draw(), { signal });
    signal.addEventListener("abort", () => this.chart.destroy());
  }

  /** @param {Series[]} series @param {number} [tolerance] */
  show(series, tolerance = 0) {
    this.series = series;
    this.tolerance = tolerance;
    this.draw();
  }

  /** The first iterates' objectives are far off, and would flatten the rest. */
  settledRange() {
    const late = this.series.flatMap(({ points, value }) => points.slice(Math.floor(points.length / 5)).map(value));
    const values = /** @type {number[]} */ (late.filter((value) => value != null));
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return most > least ? { min: least - 0.15 * (most - least), max: most + 0.15 * (most - least) } : {};
  }

  options() {
    const [text, line] = [colour("muted"), colour("line")];
    const grid = { color: line, drawBorder: false };
    /**
     * Values are plotted as their logarithms, which gives one tick a decade.
     * @param {number} y
     */
    const label = (y) => (this.logarithmic ? (10 ** y).toExponential(Number.isInteger(y) ? 0 : 2) : number(y, 7));
    const along = this.axis === "iteration" ? compact : duration;
    const range = this.logarithmic ? {} : this.settledRange();
    return {
      animation: false,
      maintainAspectRatio: false,
      parsing: false,
      interaction: { mode: "nearest", intersect: false },
      scales: {
        x: { type: "linear", min: 0, bounds: "data", grid, ticks: { color: text, includeBounds: false, maxTicksLimit: 8, maxRotation: 0, callback: along } },
        y: { ...range, grid, ticks: { color: text, includeBounds: false, maxTicksLimit: this.logarithmic ? 12 : 6, precision: this.logarithmic ? 0 : undefined, callback: label } },
      },
      plugins: {
        legend: { position: "bottom", labels: { color: text, boxWidth: 18, boxHeight: 1 } },
        tooltip: {
          callbacks: {
            title: (/** @type {any[]} */ [item]) => [along(item.parsed.x), item.raw.phase].filter(Boolean).join(", "),
            label: (/** @type {any} */ item) => `${item.dataset.label}: ${label(item.parsed.y)}`,
          },
        },
      },
    };
  }

  /** @param {Series} series @param {number} index */
  dataset({ label, points, value, leading }, index) {
    const data = points
      .map((point, k) => {
        const y = value(point) == null ? NaN : Number(value(point));
        return { x: point[this.axis], y: this.logarithmic ? Math.log10(y) : y, phase: words(point.phase),
          restarts: k > 0 && point.restart !== points[k - 1].restart };
      })
      .filter(({ y }) => Number.isFinite(y));
    const tint = colour(`series-${index % 6}`);
    const pointRadius = data.map(({ restarts }) => ((leading && restarts) || data.length === 1 ? 2.5 : 0));
    return { label, data, pointRadius, borderColor: tint, backgroundColor: tint, borderWidth: leading ? 2.2 : 1.3, borderDash: /** @type {number[]} */ ([]) };
  }

  draw() {
    if (!this.chart.canvas) return;
    const datasets = this.series.map((series, index) => this.dataset(series, index));
    if (this.tolerance) {
      const end = Math.max(0, ...datasets.flatMap(({ data }) => data.slice(-1).map(({ x }) => x)));
      const data = [0, end].map((x) => ({ x, y: Math.log10(this.tolerance), phase: "", restarts: false }));
      const tint = colour("muted");
      datasets.push({ label: "tolerance", data, pointRadius: [0, 0], borderColor: tint, backgroundColor: tint, borderWidth: 1, borderDash: [5, 4] });
    }
    // Updating in place keeps what the user has hidden through the legend.
    const shown = this.chart.data.datasets;
    this.chart.data.datasets = datasets.map((dataset, k) => Object.assign(shown[k] || {}, dataset));
    this.chart.options = this.options();
    this.chart.update();
  }
}

/**
 * Chooses between iterations and time for `plots`.
 * @param {Plot[]} plots
 * @param {URLSearchParams} query
 */
export function axisChoice(plots, query) {
  const control = select({ "aria-label": "Horizontal axis" }, { iteration: "by iterations", seconds: "by time" }, query.get("axis"));
  function apply() {
    for (const plot of plots) {
      plot.axis = control.value === "seconds" ? "seconds" : "iteration";
      plot.draw();
    }
  }
  control.addEventListener("change", () => {
    rememberInAddress({ axis: control.value });
    apply();
  });
  apply();
  return control;
}
