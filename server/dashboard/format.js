// Numbers and jobs in words.
import { h } from "./dom.js";

/** @param {number} value */
export const count = (value) => value.toLocaleString("en-US");

/** @param {number} value */
export const compact = (value) => value.toLocaleString("en-US", /** @type {any} */ ({ notation: "compact", maximumSignificantDigits: 3 }));

/** @param {number | null | undefined} value @param {number} [digits] */
export function number(value, digits = 10) {
  if (value == null) return "–";
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && (Math.abs(rounded) < 1e-4 || Math.abs(rounded) >= 1e12) ? rounded.toExponential() : String(rounded);
}

/**
 * For an axis, where 5.2B is easier to read than its ten digits.
 * @param {number} value
 */
export const brief = (value) => (Math.abs(value) >= 1e6 && Math.abs(value) < 1e15
  ? value.toLocaleString("en-US", /** @type {any} */ ({ notation: "compact", maximumSignificantDigits: 7 })) : number(value, 7));

/**
 * In JSON an infinite end is null.
 * @param {number | null | undefined} value
 */
export const lowerEnd = (value) => (value == null ? "−∞" : number(value, 8));

/** @param {number | null | undefined} value */
export const upperEnd = (value) => (value == null ? "∞" : number(value, 8));

/** @param {number | null | undefined} share */
export const percent = (share) => (share == null ? "–" : `${number(100 * share, 3)}%`);

/** @param {number} value */
export function bytes(value) {
  const power = Math.min(4, Math.max(1, Math.floor(Math.log2(value || 1) / 10)));
  return `${number(value / 1024 ** power, 3)} ${" KMGT"[power]}B`;
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds === 0) return "0 s";
  if (seconds < 1) return `${Number((1000 * seconds).toPrecision(seconds < 0.1 ? 2 : 3))} ms`;
  if (seconds < 60) return `${Number(seconds.toFixed(1))} s`;
  const minutes = Math.floor(seconds / 60);
  const [large, unit, small, smallUnit] = minutes < 60 ? [minutes, "min", Math.floor(seconds % 60), "s"] : [Math.floor(minutes / 60), "h", minutes % 60, "min"];
  return small ? `${large} ${unit} ${small} ${smallUnit}` : `${large} ${unit}`;
}

/** @param {string} time as the API gives it */
export const moment = (time) => new Date(time).toLocaleString([], { month: "short", day: "numeric", hour: "2-digit", minute: "2-digit" });

/** @param {number} amount @param {string} noun */
export const counted = (amount, noun) => `${count(amount)} ${noun}${amount === 1 ? "" : "s"}`;

/** @type {Record<string, string>} */
export const FIELD_NAMES = { cost: "cost", lower: "lower bound", upper: "upper bound", bounds: "both bounds" };

/** @type {Record<string, string>} */
const ACTIVITIES = {
  loading: "Loading the model", presolving: "Presolving the model", ordering: "Ordering the matrix for the barrier", setting_up: "Setting up a method",
  first_order: "Iterating with the first-order method", barrier: "Taking barrier steps", crossover: "Crossing over to a vertex",
  simplex: "Pivoting with the simplex method", conflict: "Narrowing down the conflict", branch_and_cut: "Searching by branch and cut", saving: "Saving its state",
};

/** @param {string} activity */
export const activityText = (activity) => ACTIVITIES[activity] || words(activity);

/** @param {string} phase */
export const phaseName = (phase) => (phase === "set_up" ? "set-up" : words(phase));

/** @param {string} name */
export const words = (name) => name.replace(/_/g, " ");

/** @param {Job} job */
export const title = (job) => job.name || `Job ${job.id.slice(0, 8)}`;

/** @param {{state: string}} job */
export const isActive = (job) => job.state === "queued" || job.state === "running";

/** @param {Job} job */
export const hasNoOptimum = (job) => /infeasible/.test(job.status || "");

/** @param {Job} job */
export const wantedGap = (job) => job.options.mip_gap ?? 1e-4;

/** @param {TracePoint} point */
export const worstError = (point) => Math.max(point.primal_residual, point.dual_residual, point.gap);

/** @param {{state: string, status?: string}} job */
export function tone(job) {
  const word = job.status || job.state;
  if (word === "optimal") return "good";
  if (word === "running") return "live";
  if (/infeasible|failed|error/.test(word)) return "bad";
  return /limit|paused/.test(word) ? "warn" : "idle";
}

/** @param {{state: string, status?: string}} job */
export const badge = (job) => h("span", { class: `badge tone-${tone(job)}` }, words(job.status || job.state));

/**
 * The digits of accuracy reached, out of those asked for.
 * @param {Job} job
 */
export function meter(job) {
  const [error, wanted] = job.integers ? [job.progress?.mip_gap ?? 1, Math.min(0.5, wantedGap(job) || 1e-9)] : [job.progress ? worstError(job.progress) : 1, job.options.tolerance];
  const digits = Math.log(error || 1e-300) / Math.log(wanted);
  const value = job.status === "optimal" ? 1 : Math.min(0.98, Math.max(0, digits));
  return h("progress", { max: 1, value, "aria-label": `Progress towards the ${job.integers ? "gap" : "tolerance"}` });
}
