// Who is signed in, and what they use.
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

/** @param {Caller} who */
function describeUse({ use, quotas = {} }) {
  /** @param {keyof Use} name @param {(value: number) => string} show @param {string} unit */
  const part = (name, show, unit) => use?.[name] != null && `${show(use[name] || 0)}${quotas[name] == null ? "" : ` of ${show(quotas[name] || 0)}`} ${unit}`;
  return [part("queued_jobs", count, "jobs"), part("threads", count, "threads"), part("stored_bytes", bytes, "stored")].filter(Boolean).join(" · ");
}

/** @param {HTMLElement} element */
export async function showCaller(element) {
  /** @type {Caller} */
  const who = await fetchCaller();
  element.hidden = !who.name;
  refill(element, who, () => [h("strong", {}, who.name), h("span", { class: "pill tone-idle" }, who.role), h("span", { class: "muted grow" }, describeUse(who)),
    who.expires_at && h("span", { class: "muted wide" }, `until ${new Date(who.expires_at).toLocaleDateString()}`), button("Sign out", signOut, "quiet")]);
}
