// Tables of what differs between two models or two answers.
import { h, table, tableRow } from "./dom.js";
import { count, lowerEnd, number, upperEnd } from "./format.js";

const CHANGE_COLUMNS = [["Name", "name"], ["What", ""], ["From", "number"], ["To", "number"], ["Change", "number wide"]];
const FAMILY_COLUMNS = [["Family", "name"], ["What", ""], ["Changed", "number wide"], ["Total from", "number"], ["Total to", "number"]];

/** @param {string} field @param {number | null | undefined} value */
const shown = (field, value) => (value === undefined ? "" : field === "lower" ? lowerEnd(value) : upperEnd(value));

/** @param {Change[]} changes */
export function changesTable(changes) {
  const rows = changes.map(({ kind, name, field, column, from, to, change }) =>
    tableRow(CHANGE_COLUMNS, column ? `${name}, ${column}` : name, `${kind} ${field}`, shown(field, from), shown(field, to),
      change == null ? "" : `${change > 0 ? "+" : ""}${number(change, 6)}`));
  return table(CHANGE_COLUMNS, h("tbody", {}, ...rows));
}

/** @param {Family[]} families */
export function familiesTable(families) {
  const rows = families.map(({ kind, name, field, changed, from, to }) =>
    tableRow(FAMILY_COLUMNS, name, `${kind} ${field}`, count(changed), number(from, 8), number(to, 8)));
  return table(FAMILY_COLUMNS, h("tbody", {}, ...rows));
}
