// Pictures of a search: the incumbent and the bound as they close on each other, and the gap between them.
import { brief, compact, duration, percent } from "./format.js";
import { logAxis } from "./trace-plots.js";

/** @typedef {import("./line-chart.js").Line} Line */
/** @typedef {"seconds" | "nodes"} Along */

/** A gap of 0 is drawn here, unless a smaller one was asked for. */
const LEAST_GAP = 1e-6;
/** The objective's axis reaches this many times the last gap beyond the last two values, and this share of their size. */
const GAPS_SHOWN = 4;
const SHARE_SHOWN = 0.02;

/**
 * A value holds until the next. With `marksChanges`, a dot shows where each new one was found.
 * @param {TracePoint[]} points @param {(point: TracePoint) => number | null | undefined} measure @param {Along} along
 * @returns {Line["data"]}
 */
function steps(points, measure, along, marksChanges = false) {
  return points.flatMap((point, k) => {
    const y = measure(point), isNew = k === 0 || y !== measure(points[k - 1]);
    return y == null ? [] : [{ x: point[along] || 0, y, note: `${compact(point.nodes || 0)} nodes`, radius: marksChanges && isNew ? 3 : 0 }];
  });
}

/** @param {Along} along @param {number} end */
const axisAlong = (along, end) => ({ title: along === "seconds" ? "Solving time" : "Nodes", format: along === "seconds" ? duration : compact, min: 0, max: end || 1 });

/**
 * A first incumbent can be many times the optimum, and would flatten all that follows.
 * @param {Line[]} lines
 */
function rangeNearEnd(lines) {
  const last = lines.flatMap(({ data }) => data.slice(-1).map(({ y }) => y));
  if (!last.length) return {};
  const [low, high] = [Math.min(...last), Math.max(...last)];
  const reach = Math.max(GAPS_SHOWN * (high - low), SHARE_SHOWN * Math.abs(high));
  const all = lines.flatMap(({ data }) => data.map(({ y }) => y));
  const [least, most] = [Math.max(low - reach, Math.min(...all)), Math.min(high + reach, Math.max(...all))];
  const margin = (most - least) / 20 || reach || 1;
  return { min: least - margin, max: most + margin };
}

/** @param {TracePoint[]} points @param {Along} along @param {number} end */
export function boundsPicture(points, along, end) {
  /** @type {Line[]} */
  const lines = [
    { label: "incumbent", colour: "text", stepped: true, data: steps(points, (point) => point.primal_objective, along, true) },
    { label: "bound", colour: "series-0", stepped: true, data: steps(points, (point) => point.dual_objective, along) },
  ];
  return { lines, x: axisAlong(along, end), y: { title: "Objective", format: brief, ...rangeNearEnd(lines) } };
}

/** @param {TracePoint[]} points @param {Along} along @param {number} end @param {number} wanted the option mip_gap */
export function gapPicture(points, along, end, wanted) {
  const least = Math.min(LEAST_GAP, wanted || LEAST_GAP);
  /** @type {Line[]} */
  const lines = [{ label: "gap", colour: "text", stepped: true, data: steps(points, ({ mip_gap: gap }) => (gap == null ? null : Math.log10(Math.max(gap, least))), along) }];
  if (wanted > 0) lines.push({ label: "asked for", colour: "muted", width: 1, dashed: true, data: [0, end || 1].map((x) => ({ x, y: Math.log10(wanted) })) });
  return { lines, x: axisAlong(along, end), y: { ...logAxis("Gap", lines), format: (/** @type {number} */ y) => percent(10 ** y) } };
}
