// What can be done to several jobs at once.
import { get, jobPath, post, remove, url } from "./api.js";
import { mayChange } from "./caller.js";
import { ask, button, h, note } from "./dom.js";
import { counted, isActive, title } from "./format.js";

const AT_ONCE = 4;
const LARGEST_SWEEP = 1000;

/** @type {Record<string, {done: string, suits: (job: Job) => boolean, send: (path: string) => Promise<unknown>}>} */
const ORDERS = {
  Pause: { done: "Paused", suits: isActive, send: (path) => post(`${path}/pause`) },
  Resume: { done: "Resumed", suits: (job) => ["paused", "cancelled", "failed"].includes(job.state), send: (path) => post(`${path}/resume`) },
  Cancel: { done: "Cancelled", suits: (job) => isActive(job) || job.state === "paused", send: (path) => post(`${path}/cancel`) },
  Delete: { done: "Deleted", suits: () => true, send: remove },
};

/**
 * A summary does not tell paused jobs from other ends, so an order may turn out to suit none of a sweep's.
 * @param {string} verb @param {Job} job
 */
function maySuit(verb, job) {
  const sweep = job.sweep_summary;
  if (!sweep || verb === "Delete") return ORDERS[verb].suits(job);
  return (verb !== "Resume" && sweep.active > 0) || (verb !== "Pause" && sweep.jobs > sweep.active + sweep.optimal);
}

/**
 * A ticked sweep stands for those of its jobs that pass the list's filter.
 * @param {Job[]} ticked @param {Record<string, string>} filter
 * @returns {Promise<Job[]>}
 */
async function jobsIn(ticked, filter) {
  /** @type {Job[][]} */
  const lists = await Promise.all(ticked.map(async (job) => (job.sweep_summary ? (await get("v1/jobs", { ...filter, sweep: job.id, limit: LARGEST_SWEEP })).jobs : [job])));
  return [...new Map(lists.flat().map((job) => [job.id, job])).values()];
}

/**
 * Gives a note on how it went. One job's refusal does not stop the others.
 * @param {string} verb @param {Job[]} jobs
 */
async function carryOut(verb, jobs) {
  const waiting = [...jobs];
  /** @type {string[]} */
  const refusals = [];
  await Promise.all(Array.from({ length: AT_ONCE }, async () => {
    while (waiting.length) {
      const job = /** @type {Job} */ (waiting.shift());
      await ORDERS[verb].send(jobPath(job.id)).catch((error) => refusals.push(`${title(job)}: ${error.message}`));
    }
  }));
  const outcome = `${ORDERS[verb].done} ${counted(jobs.length - refusals.length, "job")}.`;
  return refusals.length ? note("bad", `${outcome} ${counted(refusals.length, "job")} could not be. ${refusals[0]}`) : note("good", outcome);
}

/** @param {{id: string}[]} jobs */
export const comparingButtons = (jobs) => [
  jobs.length > 1 && button("Compare", () => (location.hash = url("#/compare", { jobs: jobs.map(({ id }) => id).join() })), "primary"),
  jobs.length === 2 && button("Difference", () => (location.hash = url(`#/difference/${jobs[1].id}`, { from: jobs[0].id }))),
];

/**
 * @param {() => Job[]} ticked @param {Caller} who @param {Record<string, string>} filter
 * @param {(outcome: HTMLElement) => void} done
 */
export function bulkButtons(ticked, who, filter, done) {
  /** @param {string} verb */
  async function order(verb) {
    const jobs = (await jobsIn(ticked(), filter)).filter((job) => mayChange(who, job) && ORDERS[verb].suits(job));
    const run = () => carryOut(verb, jobs).then(done);
    if (verb === "Delete") ask(`Delete ${counted(jobs.length, "job")}?`, "Delete", [h("p", {}, "Their models, checkpoints and results go for good.")], run);
    else await run();
  }
  const verbs = Object.keys(ORDERS).filter((verb) => ticked().some((job) => mayChange(who, job) && maySuit(verb, job)));
  return [...comparingButtons(ticked().some((job) => job.sweep_summary) ? [] : ticked()),
    ...verbs.map((verb) => button(verb, () => order(verb).catch((error) => done(note("bad", error.message))), verb === "Delete" ? "danger" : ""))];
}
