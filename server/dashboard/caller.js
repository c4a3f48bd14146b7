// Who is signed in, what they use, and which pages are theirs.
import { get, signOut } from "./api.js";
import { button, h, refill } from "./dom.js";
import { bytes, count } from "./format.js";

/** @type {Promise<Caller> | null} */
let latest = null;

function fetchCaller() {
  const asked = get("v1/me");
  asked.catch(() => (latest = null));
  return (latest = asked);
}

/** @returns {Promise<Caller>} */
export const caller = () => latest || fetchCaller();

/** @param {Caller} who @param {Job} job */
export const mayChange = (who, job) => who.can_write && (who.role !== "member" || job.owner === who.name);

/**
 * Like "3 of 20", or "3" where there is no quota. It is empty if that use is not counted.
 * @param {Caller} who @param {keyof Use} name @param {(value: number) => string} show
 */
export function share({ use = {}, quotas = {} }, name, show) {
  return [use[name], quotas[name]].flatMap((value) => (value == null ? [] : [show(value)])).join(" of ");
}

/** @param {Caller} who */
const describeUse = (who) => [[share(who, "queued_jobs", count), "jobs"], [share(who, "threads", count), "threads"], [share(who, "stored_bytes", bytes), "stored"]]
  .filter(([amount]) => amount).map((part) => part.join(" ")).join(" · ");

/** @param {HTMLElement} element */
export async function showCaller(element) {
  /** @type {Caller} */
  const who = await fetchCaller();
  element.hidden = !who.name;
  document.getElementById("to-submit")?.toggleAttribute("hidden", !who.can_write);
  document.getElementById("to-members")?.toggleAttribute("hidden", who.role !== "operator");
  refill(element, who, () => [h("strong", {}, who.name), h("span", { class: "pill tone-idle" }, who.role), h("span", { class: "muted grow" }, describeUse(who)),
    who.expires_at && h("span", { class: "muted wide" }, `until ${new Date(who.expires_at).toLocaleDateString()}`), button("Sign out", signOut, "quiet")]);
}
