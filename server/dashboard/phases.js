// The phases that a solve has gone through, and why.
import { cardHeader, h, table, tableRow } from "./dom.js";
import { count, duration, words } from "./format.js";

const COLUMNS = [["Phase", ""], ["Iterations", "number"], ["Time", "number"], ["Why", "prose wide"]];

/** @param {Phase[]} phases */
export function phasesCard(phases) {
  const rows = phases.map(({ phase, iterations, seconds, reason }) => tableRow(COLUMNS, words(phase), count(iterations), duration(seconds), reason));
  return h("section", { class: "card" }, cardHeader("Phases"), table(COLUMNS, h("tbody", {}, ...rows)));
}
