// The phases that a solve has gone through: as bands behind its curves, and as a table with the reasons.
import { cardHeader, h, table, tableRow } from "./dom.js";
import { count, duration, isActive, phaseName } from "./format.js";

/** @typedef {{phase: string, from: number, to: number}} Stretch */

const COLUMNS = [["Phase", ""], ["Iterations", "number"], ["Time", "number"], ["Why", "prose wide"]];
/** A result that lists so many phases may have merged some, and so no longer says when each ran. */
const FULL_LOG = 24;
const SET_UP = "set_up";

/**
 * Where the list of phases does not reach, a trace point's phase is taken to have begun at the point before.
 * @param {Job} job @param {TracePoint[]} points @param {Phase[]} phases @param {"seconds" | "iteration"} along
 */
export function stretchesOf(job, points, phases, along) {
  if (!points.length) return [];
  // A repair lists only the phases of its latest solve, which can be placed once that has ended.
  const isUsable = phases.length < FULL_LOG && (job.state === "finished" || !job.repair);
  const logged = (isUsable ? phases : []).map(({ phase, seconds, iterations }) =>
    ({ phase: phase === "first_order" && !iterations && isActive(job) ? SET_UP : phase, length: along === "seconds" ? seconds : iterations }));
  let at = job.state === "finished" ? points[points.length - 1][along] - logged.reduce((sum, { length }) => sum + length, 0) : 0;
  const traced = points.map((point) => ({ phase: point.phase, to: point[along] }));
  const ends = [
    ...(points[0].iteration === 0 ? [{ phase: SET_UP, to: points[0][along] }] : []),
    ...traced.filter(({ to }) => to <= at),
    ...logged.map(({ phase, length }) => ({ phase, to: (at += length) })),
    ...(logged.length ? [] : traced),
  ];
  /** @type {Stretch[]} */
  const stretches = [];
  for (const { phase, to } of ends) {
    const last = stretches[stretches.length - 1], from = last?.to || 0;
    if (to > from && last?.phase === phase) last.to = to;
    else if (to > from) stretches.push({ phase, from, to });
  }
  return stretches;
}

/** @param {Stretch[]} stretches */
export const bandsOf = (stretches) => stretches.map(({ phase, from, to }) => ({ from, to, label: phaseName(phase), colour: `phase-${phase}` }));

/**
 * Names every shade, with its total time, since a band may be too narrow for its name.
 * @param {Stretch[]} stretches in seconds
 */
export function phaseKey(stretches) {
  /** @type {Map<string, number>} */
  const totals = new Map();
  for (const { phase, from, to } of stretches) totals.set(phase, (totals.get(phase) || 0) + to - from);
  return [...totals].map(([phase, seconds]) => h("li", { class: `phase-${phase}` }, `${phaseName(phase)} `, h("span", { class: "muted" }, duration(seconds))));
}

/** @param {Phase[]} phases */
export function phasesCard(phases) {
  const rows = phases.map(({ phase, iterations, seconds, reason }) => tableRow(COLUMNS, phaseName(phase), count(iterations), duration(seconds), reason));
  return h("section", { class: "card" }, cardHeader("Phases"), table(COLUMNS, h("tbody", {}, ...rows)));
}
