// Pictures of a trace: its errors, its normalized gap and its objectives.
import { rememberInAddress, select } from "./dom.js";
import { brief, compact, duration, phaseName, worstError } from "./format.js";

/** @typedef {import("./line-chart.js").Line} Line */
/** @typedef {import("./line-chart.js").Axis} Axis */
/** @typedef {"seconds" | "iteration"} Along */
/** @typedef {(point: TracePoint) => number | null} Measure */

export const MAX_POINTS = 600;
/** An error of 0 is drawn here, which is about where rounding begins. */
const LEAST_ERROR = 1e-16;
/** Two points that are further apart than this share of the axis are not joined. */
const LONGEST_JOIN = 1 / 6;
/** With up to so many points, each gets a dot. */
const FEW_POINTS = 80;

/** @type {Record<string, string>} */
export const MEASURES = { error: "Largest error", errors: "The three errors", gap: "Normalized gap" };

/** @param {number | null} value */
const logOf = (value) => (value == null ? null : Math.log10(Math.max(value, LEAST_ERROR)));

/** @type {Measure} */
export const logError = (point) => logOf(worstError(point));

/**
 * Only the first-order method has a normalized gap. Other phases put another number in its place.
 * @type {Measure}
 */
export const logGap = (point) => (point.phase === "first_order" ? logOf(point.normalized_gap) : null);

/**
 * The points of one line. It breaks where the measure has no value, where the phase changes, and
 * across a long stretch without points.
 * @param {TracePoint[]} points @param {Measure} measure @param {Along} along
 * @param {{end: number, marksRestarts?: boolean, crossesPhases?: boolean}} style `end` is that of the axis
 * @returns {Line["data"]}
 */
export function curve(points, measure, along, { end, marksRestarts = false, crossesPhases = false }) {
  const values = points.map(measure);
  /** @param {number} k whether it is joined to the point before */
  const isJoined = (k) => k > 0 && k < points.length && values[k] != null && values[k - 1] != null &&
    (crossesPhases || points[k].phase === points[k - 1].phase) && points[k][along] - points[k - 1][along] <= LONGEST_JOIN * end;
  return points.flatMap((point, k) => {
    const y = values[k];
    if (y == null) return [];
    const isAlone = !isJoined(k) && !isJoined(k + 1);
    const hasDot = marksRestarts ? k > 0 && point.restart !== points[k - 1].restart : points.length <= FEW_POINTS;
    const own = { x: point[along], y, note: phaseName(point.phase), radius: crossesPhases ? 0 : isAlone ? 4 : hasDot ? 2.5 : 0 };
    return isJoined(k) || k === 0 ? [own] : [{ x: own.x, y: NaN }, own];
  });
}

/** @param {Along} along @param {number} end @returns {Axis} */
export const traceAxis = (along, end) =>
  ({ title: along === "seconds" ? "Solving time" : "Iterations", format: along === "seconds" ? duration : compact, min: 0, max: end || 1 });

/**
 * An axis of logarithms, from a whole decade to a whole decade.
 * @param {string} title @param {Line[]} lines
 * @returns {Axis}
 */
export function logAxis(title, lines) {
  const values = lines.flatMap(({ data }) => data.map(({ y }) => y)).filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const step = Math.ceil((most - least + 0.5) / 9);
  return { title, step, min: Math.floor(least - 0.25), max: Math.ceil(most + 0.25), format: (y) => (Number.isInteger(y) ? `1e${y}` : (10 ** y).toExponential(2)) };
}

/** @param {TracePoint[]} points @param {Along | "nodes"} along */
export const endOf = (points, along) => Math.max(0, ...points.map((point) => point[along] || 0));

/** @param {TracePoint[]} points @param {Along} along @param {number} end @returns {Line[]} */
function errorLines(points, along, end) {
  let best = Infinity;
  /** @type {Measure} */
  const bestSoFar = (point) => logOf((best = Math.min(best, worstError(point))));
  return [
    { label: "largest error", colour: "text", data: curve(points, logError, along, { end }) },
    { label: "best so far", colour: "best", width: 5, stepped: true, data: curve(points, bestSoFar, along, { end, crossesPhases: true }) },
  ];
}

/**
 * @param {TracePoint[]} points @param {Along} along @param {number} end
 * @param {string} measure one of MEASURES
 * @param {number} tolerance
 */
export function convergencePicture(points, along, end, measure, tolerance) {
  const x = traceAxis(along, end);
  /** @param {string} label @param {"primal_residual" | "dual_residual" | "gap"} name @param {string} colour @returns {Line} */
  const part = (label, name, colour) => ({ label, colour, width: 1.5, data: curve(points, (point) => logOf(point[name]), along, { end }) });
  if (measure === "gap") {
    const lines = [{ label: "normalized gap", colour: "text", data: curve(points, logGap, along, { end, marksRestarts: true }) }];
    return { lines, x, y: logAxis("Normalized duality gap", lines) };
  }
  const lines = measure === "errors"
    ? [part("primal residual", "primal_residual", "text"), part("dual residual", "dual_residual", "series-5"), part("objective gap", "gap", "series-0")]
    : errorLines(points, along, end);
  // A tolerance far below rounding only keeps a solve going, and would squeeze the curve.
  if (tolerance >= LEAST_ERROR)
    lines.push({ label: "tolerance", colour: "muted", width: 1, dashed: true, data: [0, end || 1].map((at) => ({ x: at, y: Math.log10(tolerance) })) });
  return { lines, x, y: logAxis("Relative error", lines) };
}

/**
 * Early objectives can be off by many powers of ten. This range holds those within a fifth of the best
 * point's, or as long as those are few, the closest quarter of all.
 * @param {TracePoint[]} points
 */
function rangeNearBest(points) {
  const centre = points.reduce((best, point) => (worstError(point) <= worstError(best) ? point : best), points[0])?.primal_objective || 0;
  const values = /** @type {number[]} */ (points.flatMap((point) => [point.primal_objective, point.dual_objective]).filter((value) => value != null));
  const distances = values.map((value) => Math.abs(value - centre)).sort((a, b) => a - b);
  const reach = Math.max(Math.abs(centre) / 5, distances[Math.floor(distances.length / 4)] || 0);
  const near = values.filter((value) => Math.abs(value - centre) <= reach);
  const [least, most] = [Math.min(centre, ...near), Math.max(centre, ...near)];
  const margin = Math.max((most - least) / 10, Math.abs(centre) / 1000) || 1;
  return { min: least - margin, max: most + margin };
}

/** @param {TracePoint[]} points @param {Along} along @param {number} end */
export function objectivesPicture(points, along, end) {
  const { min, max } = rangeNearBest(points);
  // Lines between values that are far off on either side would cross the chart as vertical bars.
  const ifNear = (/** @type {number | null} */ value) => (value != null && Math.abs(value - (min + max) / 2) < 2 * (max - min) ? value : null);
  /** @type {Line[]} */
  const lines = [
    { label: "primal objective", colour: "text", data: curve(points, (point) => ifNear(point.primal_objective), along, { end }) },
    { label: "dual objective", colour: "series-0", data: curve(points, (point) => ifNear(point.dual_objective), along, { end }) },
  ];
  return { lines, x: traceAxis(along, end), y: { title: "Objective", format: brief, min, max } };
}

/**
 * A choice that is kept in the address.
 * @param {string} name @param {string} label @param {Record<string, string>} choices @param {URLSearchParams} query @param {() => void} onChange
 */
export function plotChoice(name, label, choices, query, onChange) {
  const control = select({ "aria-label": label }, choices, query.get(name));
  control.addEventListener("change", () => {
    rememberInAddress({ [name]: control.value });
    onChange();
  });
  return control;
}

/** @param {URLSearchParams} query @param {() => void} onChange */
export const axisChoice = (query, onChange) => plotChoice("axis", "Horizontal axis", { seconds: "by time", iteration: "by iterations" }, query, onChange);
