// The main solver options, as form fields named like the API's parameters.
import { field, h, select } from "./dom.js";
import { wantedGap } from "./format.js";

/** @param {string} label @param {string} name @param {string | number | undefined} placeholder */
export const numberField = (label, name, placeholder) => field(label, h("input", { name, placeholder, autocomplete: "off" }));

/** @param {string} label @param {string} name @param {string} unchanged @param {string[]} choices */
const choiceField = (label, name, unchanged, choices) =>
  field(label, select({ name }, { "": unchanged, ...Object.fromEntries(choices.map((choice) => [choice, choice])) }));

/** @param {string} unchanged */
export const crossoverField = (unchanged) => choiceField("Crossover", "crossover", unchanged, ["auto", "on", "off"]);

/**
 * What an empty field stands for comes from `parent`, if there is one.
 * @param {Job} [parent]
 */
export function optionFields(parent) {
  const unchanged = parent ? "as before" : "default";
  return [
    field("Name", h("input", { name: "name", placeholder: parent?.name })),
    numberField("Tolerance", "tolerance", parent ? parent.options.tolerance.toExponential() : "1e-6"),
    ...(parent && !parent.integers ? [] : [numberField("Gap, with integers", "mip_gap", parent ? wantedGap(parent) : "1e-4")]),
    numberField("Time limit, seconds", "time_limit", parent ? parent.options.time_limit : unchanged),
    choiceField("Method", "method", unchanged, ["auto", "halpern", "pdhg", "egm", "admm", "ppm", "simplex", "barrier"]),
    crossoverField(unchanged),
    choiceField("Restarts", "restart", unchanged, ["adaptive", "flexible", "none"]),
    numberField("MPI ranks", "ranks", parent?.options.ranks || 1),
    numberField("Priority", "priority", unchanged),
  ];
}
