// What can be done to a job.
import { jobPath, post } from "./api.js";
import { ask, button, field, h } from "./dom.js";
import { askFork } from "./fork-dialog.js";
import { isActive, wantedGap } from "./format.js";
import { crossoverField, numberField } from "./option-fields.js";
import { askRepair } from "./repair-dialog.js";
import { askSweep } from "./sweep-dialog.js";

/**
 * A finished job needs somewhere further to go.
 * @param {Job} job
 * @param {() => void} done
 */
function askResume(job, done) {
  const { tolerance, time_limit: seconds, iteration_limit: iterations } = job.options;
  const limits = [numberField("Time limit, seconds", "time_limit", seconds), numberField("Iteration limit", "iteration_limit", iterations || "none")];
  const fields = h("div", { class: "fields" }, ...(job.integers
    ? [numberField("Gap, as a fraction", "mip_gap", wantedGap(job)), ...limits, numberField("Node limit", "node_limit", job.options.node_limit ?? "none")]
    : [numberField("Tolerance", "tolerance", tolerance.toExponential()), ...limits, crossoverField("as before")]));
  const advice = job.integers ? "Give a smaller gap or a larger limit. The search goes on from its tree." : "Give a tighter tolerance or a larger limit, or turn crossover on.";
  const help = h("p", { class: "muted" }, `${advice} Limits count what has been spent.`);
  ask("Solve further", "Resume", [help, fields], (query) => post(`${jobPath(job.id)}/resume`, query).then(done));
}

/** @param {Job} job @param {() => void} done */
function askShare(job, done) {
  const members = h("input", { name: "members", value: job.shared_with.join(" ") });
  ask("Share for reading", "Share", [field("Members' names, with spaces between; * for all, and none to stop sharing", members)],
    ({ members: text = "" }) => post(`${jobPath(job.id)}/share`, {}, { members: text.split(/[\s,]+/).filter(Boolean) }).then(done));
}

/** @param {() => Promise<void>} remove */
function askDelete(remove) {
  ask("Delete this job?", "Delete", [h("p", {}, "Its model, checkpoints and result go for good.")], async () => {
    await remove();
    location.hash = "#/";
  });
}

/**
 * @param {Job} job
 * @param {Result | null} result
 * @param {import("./ticks.js").Ticks<TickedLine>} ticks
 * @param {() => void} done
 * @param {(error: Error) => void} onError
 * @param {() => Promise<void>} remove
 */
export function actionButtons(job, result, ticks, done, onError, remove) {
  const vertex = result?.vertex, isInfeasible = job.status === "primal_infeasible";
  const order = (/** @type {string} */ verb, query = {}) => () => post(`${jobPath(job.id)}/${verb}`, query).then(done, onError);
  const canCrossOver = job.status === "optimal" && !vertex && !job.integers && (job.options.ranks || 1) === 1 && job.options.crossover !== "on";
  return [
    isActive(job) && button("Pause", order("pause")),
    ["paused", "cancelled", "failed"].includes(job.state) && button("Resume", order("resume"), "primary"),
    canCrossOver && button("Find a vertex", order("resume", { crossover: "on" })),
    /optimal|limit/.test(job.status || "") && !vertex && button("Solve further", () => askResume(job, done)),
    isInfeasible && button("Repair", () => askRepair(job, result?.conflict, ticks.list), "primary"),
    isInfeasible && result && (!job.integers || result.conflict) && !result.conflict?.minimal && job.options.conflict !== "on" && button("Find a minimal conflict", order("resume", { conflict: "on", ranks: 1 })),
    button("Fork", () => askFork(job, ticks.list)),
    button("Sweep", () => askSweep(job, ticks.list)),
    job.owner && button("Share", () => askShare(job, done)),
    (isActive(job) || job.state === "paused") && button("Cancel", order("cancel")),
    button("Delete", () => askDelete(remove), "danger"),
  ];
}

/** @param {Job} job @param {Result | null} result @param {TickedLine[]} lines */
export const tickButtons = (job, result, lines) => [
  job.status === "primal_infeasible" && button("Repair by moving these", () => askRepair(job, result?.conflict, lines), "primary"),
  button("Change these", () => askFork(job, lines), job.status === "primal_infeasible" ? "" : "primary"),
  button("Sweep these", () => askSweep(job, lines)),
];
