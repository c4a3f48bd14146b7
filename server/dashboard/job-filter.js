// The list's filters and its order, which are kept in the address.
import { button, h, refill, rememberInAddress, select } from "./dom.js";
import { words } from "./format.js";

const STATES = ["queued", "running", "paused", "finished", "cancelled", "failed"];
const STATUSES = ["optimal", "primal_infeasible", "dual_infeasible", "time_limit", "iteration_limit", "node_limit", "numerical_error"];
/** A first click on these headings puts the largest first. */
const LARGEST_FIRST = ["created", "seconds", "nonzeros"];

/** @param {string} label @param {string[]} values @param {string | null} chosen */
const choice = (label, values, chosen) =>
  select({ "aria-label": label }, { "": `Any ${label.toLowerCase()}`, ...Object.fromEntries(values.map((value) => [value, words(value)])) }, chosen);

/**
 * A field for a whole label or owner, which suggests those that the list has shown.
 * @param {string} label @param {string | null} value
 */
function suggesting(label, value) {
  const [known, list] = [new Set(), h("datalist", { id: `known-${label.toLowerCase()}s` })];
  const input = h("input", { type: "search", class: "short", placeholder: label, "aria-label": label, list: list.id, value });
  /** @param {(string | undefined)[]} values */
  function learn(values) {
    for (const each of values.filter(Boolean)) known.add(each);
    refill(list, known.size, () => [...known].sort().map((each) => h("option", { value: each })));
  }
  return { input, list, learn };
}

/** @param {URLSearchParams} query @param {() => void} onChange */
export function jobFilter(query, onChange) {
  const [label, owner] = [suggesting("Label", query.get("label")), suggesting("Owner", query.get("owner"))];
  const controls = {
    search: h("input", { type: "search", class: "grow", placeholder: "Search by name or id", "aria-label": "Search", value: query.get("search") }),
    state: choice("State", STATES, query.get("state")), status: choice("Status", STATUSES, query.get("status")), label: label.input, owner: owner.input,
  };
  const values = () => Object.fromEntries(Object.entries(controls).map(([name, control]) => [name, control.value]));
  const sorting = { sort: query.get("sort") || "created", order: query.get("order") || "descending" };
  /** @type {Map<string, Element>} */
  const headings = new Map();

  function markOrder() {
    for (const [sort, heading] of headings) heading.setAttribute("aria-sort", sort === sorting.sort ? sorting.order : "none");
  }

  function changed() {
    rememberInAddress({ ...values(), ...sorting, cursor: "" });
    markOrder();
    onChange();
  }

  /**
   * Makes a column's heading sort the list.
   * @param {Element} heading @param {string} sort
   */
  function sortBy(heading, sort) {
    heading.replaceChildren(button(heading.textContent || "", () => {
      const descends = sort === sorting.sort ? sorting.order === "ascending" : LARGEST_FIRST.includes(sort);
      Object.assign(sorting, { sort, order: descends ? "descending" : "ascending" });
      changed();
    }, "sorter"));
    headings.set(sort, heading);
    markOrder();
  }

  /** @param {Job[]} jobs @param {Caller} who */
  function learn(jobs, who) {
    label.learn(jobs.flatMap((job) => job.labels));
    owner.learn(jobs.map((job) => job.owner));
    owner.input.hidden = !who.name && !owner.input.value;
  }

  for (const control of Object.values(controls)) control.addEventListener("input", changed);
  return { element: h("div", { class: "row filters" }, ...Object.values(controls), label.list, owner.list), values, sorting, sortBy, learn };
}
