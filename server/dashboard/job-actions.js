// What can be done to a job.
import { jobPath, post } from "./api.js";
import { repairButton } from "./conflict.js";
import { ask, button, field, h } from "./dom.js";
import { isActive, title } from "./format.js";
import { crossoverField, numberField, optionFields } from "./option-fields.js";
import { askSweep } from "./sweep-view.js";

const FIXED_RESTART_LENGTH = 1024;

/**
 * Lines like "row labour upper 4.2".
 * @param {string} text
 */
function parseEdits(text) {
  /** @type {Record<string, object[]>} */
  const edits = { columns: [], rows: [] };
  text.split("\n").forEach((line, k) => {
    if (!line.trim()) return;
    const [, kind, name, what, value = ""] = line.match(/^\s*(row|column)\s+(.+?)\s+(cost|lower|upper)\s+(\S+)\s*$/) || [];
    const infinite = /^[+-]?inf$/.test(value);
    if (!kind || !(infinite || Number.isFinite(Number(value))))
      throw new Error(`Line ${k + 1} of the changes must read like "row labour upper 4.2" or "column chairs cost 3.5".`);
    edits[`${kind}s`].push({ name, [what]: infinite ? value : Number(value) });
  });
  return edits;
}

/** @param {Job} job @param {number} [checkpoint] a restart; by default the latest point */
export function askFork(job, checkpoint) {
  const changes = h("textarea", { name: "changes", rows: 3, placeholder: "row labour upper 4.2\ncolumn chairs cost 3.5" });
  const content = [h("div", { class: "fields" }, ...optionFields(job)), field("Changes to costs and bounds, one to a line", changes)];
  ask(checkpoint == null ? "Fork from the latest point" : `Fork from restart ${checkpoint}`, "Fork", content, async ({ changes: text = "", ...query }) => {
    const child = await post(`${jobPath(job.id)}/fork`, query, { checkpoint, ...parseEdits(text) });
    location.hash = `#/jobs/${child.id}`;
  });
}

/** @param {Job} job */
function askComparison(job) {
  const own = job.options.method || "";
  const method = ["egm", "admm", "ppm"].includes(own) ? own : "pdhg";
  const limit = Math.max(20000, 5 * (job.progress?.iteration || 0));
  const content = [
    h("p", {}, `Solves this model four times from the origin with ${method.toUpperCase()}, once under each restart scheme.`),
    h("div", { class: "fields" }, numberField("Iteration limit", "iterations", limit), numberField("Length of fixed restarts", "length", FIXED_RESTART_LENGTH)),
  ];
  ask("Compare restart schemes", "Run all four", content, async ({ iterations = limit, length = FIXED_RESTART_LENGTH }) => {
    const ids = [];
    for (const restart of ["fixed", "adaptive", "flexible", "none"]) {
      const query = { method, restart, preset: job.options.preset, restart_length: restart === "fixed" ? length : null,
        iteration_limit: iterations, name: `${title(job)} · ${restart}` };
      ids.push((await post(`${jobPath(job.id)}/fork`, query, { cold: true })).id);
    }
    location.hash = `#/compare?jobs=${ids}`;
  });
}

/**
 * A finished job needs somewhere further to go.
 * @param {Job} job
 * @param {() => void} done
 */
function askResume(job, done) {
  const { tolerance, time_limit: seconds, iteration_limit: iterations } = job.options;
  const fields = h("div", { class: "fields" }, numberField("Tolerance", "tolerance", tolerance.toExponential()),
    numberField("Time limit, seconds", "time_limit", seconds), numberField("Iteration limit", "iteration_limit", iterations || "none"),
    crossoverField("as before"));
  const help = h("p", { class: "muted" }, "Give a tighter tolerance or a larger limit, or turn crossover on. Limits count what has been spent.");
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
 * @param {() => void} done
 * @param {(error: Error) => void} onError
 * @param {() => Promise<void>} remove
 */
export function actionButtons(job, result, done, onError, remove) {
  const vertex = result?.vertex, isInfeasible = job.status === "primal_infeasible";
  const order = (/** @type {string} */ verb, query = {}) => () => post(`${jobPath(job.id)}/${verb}`, query).then(done, onError);
  const canCrossOver = job.status === "optimal" && !vertex && (job.options.ranks || 1) === 1 && job.options.crossover !== "on";
  return [
    isActive(job) && button("Pause", order("pause")),
    ["paused", "cancelled", "failed"].includes(job.state) && button("Resume", order("resume"), "primary"),
    canCrossOver && button("Find a vertex", order("resume", { crossover: "on" })),
    /optimal|limit/.test(job.status || "") && !vertex && button("Solve further", () => askResume(job, done)),
    isInfeasible && repairButton(job),
    isInfeasible && result && !result.conflict?.minimal && job.options.conflict !== "on" && button("Find a minimal conflict", order("resume", { conflict: "on", ranks: 1 })),
    button("Fork", () => askFork(job)),
    button("Sweep", () => askSweep(job)),
    job.owner && button("Share", () => askShare(job, done)),
    button("Compare restarts", () => askComparison(job)),
    (isActive(job) || job.state === "paused") && button("Cancel", order("cancel")),
    button("Delete", () => askDelete(remove), "danger"),
  ];
}
