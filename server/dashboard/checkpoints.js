// A job's kept restart points, and the experiment that compares restart schemes.
import { jobPath, post, url } from "./api.js";
import { ask, button, cardHeader, h, table, tableRow } from "./dom.js";
import { askFork } from "./fork-dialog.js";
import { count, duration, title } from "./format.js";
import { numberField } from "./option-fields.js";

const COLUMNS = [["Restart", ""], ["Iteration", "number"], ["Time", "number"], ["", "number"]];
const SHOWN_CHECKPOINTS = 200;
const FIXED_RESTART_LENGTH = 1024;

/** @param {Job} job */
function askComparison(job) {
  const own = job.options.method || "";
  const method = ["egm", "admm", "ppm"].includes(own) ? own : "pdhg";
  const limit = Math.max(20000, 5 * (job.progress?.iteration || 0));
  const content = [
    h("p", {}, `An experiment on the first-order method. It solves this model four times from the origin with ${method.toUpperCase()}, once under each restart scheme.`),
    h("div", { class: "fields" }, numberField("Iteration limit", "iterations", limit), numberField("Length of fixed restarts", "length", FIXED_RESTART_LENGTH)),
  ];
  ask("Compare restart schemes", "Run all four", content, async ({ iterations = limit, length = FIXED_RESTART_LENGTH }) => {
    const ids = [];
    for (const restart of ["fixed", "adaptive", "flexible", "none"]) {
      const query = { method, restart, preset: job.options.preset, restart_length: restart === "fixed" ? length : null,
        iteration_limit: iterations, name: `${title(job)} · ${restart}` };
      ids.push((await post(`${jobPath(job.id)}/fork`, query, { cold: true })).id);
    }
    location.hash = url("#/compare", { jobs: ids.join(), measure: "gap", axis: "iteration" });
  });
}

/** @param {Job} job @param {CheckpointSummary[]} checkpoints @param {boolean} mayFork */
export function checkpointsCard(job, checkpoints, mayFork) {
  const rows = checkpoints.slice(-SHOWN_CHECKPOINTS).reverse().map(({ restart, iteration, seconds }) =>
    tableRow(COLUMNS, String(restart), count(iteration), duration(seconds), mayFork && button("Fork from here", () => askFork(job, [], restart), "quiet")));
  const list = table(COLUMNS, h("tbody", {}, ...rows));
  list.classList.add("bounded");
  return h("section", { class: "card" }, cardHeader("Checkpoints", mayFork && !job.integers && button("Compare restarts", () => askComparison(job), "quiet")),
    h("p", { class: "muted" }, rows.length ? `${job.integers ? "Each better incumbent is a restart point. " : ""}After a crash or a pause, the solve goes on from the newest.` : "No restart point is kept."), rows.length > 0 && list);
}
