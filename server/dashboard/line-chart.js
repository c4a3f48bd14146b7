// Line charts over Chart.js, with titled axes and shaded bands, in the page's colours.
import { h } from "./dom.js";

/**
 * @typedef {object} Line
 * @property {string} label
 * @property {{x: number, y: number, note?: string, radius?: number}[]} data a `y` of NaN breaks the line
 * @property {string} colour the name of one of the page's colours
 * @property {number} [width]
 * @property {boolean} [stepped]
 * @property {boolean} [dashed]
 */

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {(value: number) => string} format
 * @property {number} [min]
 * @property {number} [max]
 * @property {number} [step] between ticks
 */

/** @typedef {{from: number, to: number, label: string, colour: string}} Band */
/** @typedef {{lines: Line[], x: Axis, y: Axis, bands?: Band[]}} Picture */

/** @param {string} name */
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** @param {number} index */
export const seriesColour = (index) => `series-${index % 6}`;

/** Shades each band, and names those that are wide enough. */
const BANDS = {
  id: "bands",
  /** @param {any} chart @param {unknown} _ @param {{list: Band[]}} options */
  beforeDraw({ ctx, chartArea, scales }, _, { list }) {
    if (!chartArea || !list) return;
    ctx.save();
    Object.assign(ctx, { font: "600 12px system-ui, sans-serif", textAlign: "center" });
    for (const band of list) {
      const [left, right] = [band.from, band.to].map((x) => Math.min(chartArea.right, scales.x.getPixelForValue(x)));
      ctx.fillStyle = colour(band.colour);
      ctx.globalAlpha = 0.15;
      ctx.fillRect(left, chartArea.top, Math.max(1, right - left), chartArea.height);
      ctx.globalAlpha = 1;
      if (ctx.measureText(band.label).width + 6 < right - left) ctx.fillText(band.label, (left + right) / 2, chartArea.top - 6);
    }
    ctx.restore();
  },
};

/**
 * Chart.js's own `stepSize` gives way to fractions of it on a short axis.
 * @param {number} step
 */
const ticksEvery = (step) => (/** @type {{min: number, max: number, ticks: {value: number}[]}} */ scale) => {
  const [first, last] = [Math.ceil(scale.min / step), Math.floor(scale.max / step)];
  scale.ticks = Array.from({ length: last - first + 1 }, (_, k) => ({ value: (first + k) * step }));
};

/** @param {Axis} axis */
const scaleOf = ({ title, format, min, max, step }) => ({
  type: "linear", min, max, grace: "4%",
  title: { display: true, text: title, color: colour("muted") },
  grid: { color: colour("line"), drawBorder: false },
  ticks: { color: colour("muted"), includeBounds: false, maxRotation: 0, callback: format },
  afterBuildTicks: step && ticksEvery(step),
});

/** @param {Line} line */
const datasetOf = ({ label, data, colour: name, width = 2, stepped = false, dashed = false }) => ({
  label, data, stepped, borderColor: colour(name), backgroundColor: colour(name), borderWidth: width,
  borderDash: dashed ? [5, 4] : [], pointRadius: data.map(({ radius }) => radius || 0), pointBorderWidth: 0, clip: 4, order: dashed ? 0 : 1,
});

/** @param {Picture} picture */
const optionsFor = ({ lines, x, y, bands = [] }) => ({
  animation: false,
  maintainAspectRatio: false,
  parsing: false,
  layout: { padding: { top: bands.length ? 20 : 4, right: 6 } },
  interaction: { mode: "nearest", intersect: false },
  scales: { x: scaleOf(x), y: scaleOf(y) },
  plugins: {
    bands: { list: bands },
    legend: { display: lines.length > 1, position: "bottom", labels: { sort: (/** @type {any} */ a, /** @type {any} */ b) => a.datasetIndex - b.datasetIndex, color: colour("muted"), boxWidth: 18, boxHeight: 2 } },
    tooltip: {
      callbacks: {
        title: (/** @type {any[]} */ [item]) => [x.format(item.parsed.x), item.raw.note].filter(Boolean).join(", "),
        label: (/** @type {any} */ item) => `${item.dataset.label}: ${y.format(item.parsed.y)}`,
      },
    },
  },
});

export class LineChart {
  /** @param {string} description @param {AbortSignal} signal @param {string} [style] */
  constructor(description, signal, style = "") {
    const canvas = h("canvas", { role: "img", "aria-label": description });
    this.element = h("div", { class: `plot ${style}` }, canvas);
    /** @type {Picture | null} */
    this.picture = null;
    this.chart = new Chart(canvas, { type: "line", data: { datasets: [] }, options: { maintainAspectRatio: false, scales: { x: { display: false }, y: { display: false } } }, plugins: [BANDS] });
    window.addEventListener("themechange", () => this.picture && this.show(this.picture), { signal });
    signal.addEventListener("abort", () => this.chart.destroy());
  }

  /** @param {Picture} picture */
  show(picture) {
    this.picture = picture;
    if (!this.chart.canvas) return;
    // A line that is updated in place stays hidden if the user has hidden it through the legend.
    /** @type {{label: string}[]} */
    const shown = this.chart.data.datasets;
    this.chart.data.datasets = picture.lines.map((line, k) => Object.assign(shown[k]?.label === line.label ? shown[k] : {}, datasetOf(line)));
    this.chart.options = optionsFor(picture);
    this.chart.update();
  }
}
