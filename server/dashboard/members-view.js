// The operator's page: the tokens, what each uses, and the audit trail.
import { get, poll, url } from "./api.js";
import { caller, share } from "./caller.js";
import { button, cardHeader, fill, h, note, refill, select, table, tableRow } from "./dom.js";
import { bytes, count, duration, moment, words } from "./format.js";

const MEMBER_COLUMNS = [["Name", "name"], ["Role", ""], ["Active jobs", "number"], ["Stored", "number"], ["Threads", "number wide"], ["Core time", "number wide"], ["Expires", "number wide"]];
const AUDIT_COLUMNS = [["When", "prose"], ["Who", "name"], ["Did", "prose"], ["To", "name"]];
const ACTIONS = ["submitted", "forked", "paused", "cancelled", "resumed", "shared", "deleted", "token_created", "token_replaced", "token_revoked", "quotas_set"];
const PAGE = 25;

/** @param {Caller} member */
const memberRow = (member) => tableRow(MEMBER_COLUMNS, h("a", { href: url("#/", { owner: member.name }) }, member.name), member.role || "no token",
  share(member, "queued_jobs", count), share(member, "stored_bytes", bytes), share(member, "threads", count) || "–",
  member.use?.core_seconds == null ? "–" : duration(member.use.core_seconds), member.expires_at ? new Date(member.expires_at).toLocaleDateString() : "–");

/** @param {AuditEntry} entry */
function auditRow({ time, actor, action, subject, detail }) {
  const isJob = !/^token_|^quotas_/.test(action);
  const target = isJob && action !== "deleted" ? h("a", { href: `#/jobs/${subject}` }, subject.slice(0, 8)) : isJob ? subject.slice(0, 8) : subject;
  return tableRow(AUDIT_COLUMNS, moment(time), actor || "anyone", words(action), h("div", {}, target, h("small", {}, detail)));
}

/** @param {Caller[]} members */
const membersCard = (members) => h("section", { class: "card" }, cardHeader("Tokens and their use"),
  members.length > 0 && table(MEMBER_COLUMNS, h("tbody", {}, ...members.map(memberRow))),
  h("p", { class: "muted" }, members.length ? "Core time counts from the daemon's last start. Add a member with " : "This daemon has no tokens, so anyone who reaches it has full access. Add a member with ",
    h("code", {}, "saddled token create NAME --member"), ", and set quotas with ", h("code", {}, "saddled quota NAME"), "."));

/** @param {HTMLElement} root @param {AbortSignal} signal */
function showMembers(root, signal) {
  const [errors, members, entries, pages] = [h("div", { class: "notes" }), h("div"), h("tbody"), h("div", { class: "row" })];
  const actor = h("input", { type: "search", class: "short", placeholder: "Who", "aria-label": "Who" });
  const action = select({ "aria-label": "Action" }, { "": "Any action", ...Object.fromEntries(ACTIONS.map((each) => [each, words(each)])) });
  let cursor = "";
  root.append(errors, members, h("section", { class: "card" }, cardHeader("Audit trail", actor, action), table(AUDIT_COLUMNS, entries, "trail"), pages));

  /** @param {string} place */
  function goTo(place) {
    cursor = place;
    refresh();
  }

  const { refresh } = poll(signal, 2000, async () => {
    /** @type {[{members: Caller[]}, {entries: AuditEntry[], next?: string}]} */
    const [list, trail] = await Promise.all([get("v1/members"), get("v1/audit", { actor: actor.value, action: action.value, cursor, limit: PAGE })]);
    refill(members, list, () => [membersCard(list.members)]);
    refill(entries, trail.entries, () => trail.entries.map(auditRow));
    refill(pages, [cursor, trail.next, trail.entries.length], () => [h("span", { class: "muted grow" }, trail.entries.length ? "" : "Nothing matches."),
      cursor && button("Newest", () => goTo("")), trail.next && button("Older", () => goTo(trail.next || ""))]);
    fill(errors);
  }, (error) => fill(errors, note("bad", error.message)));
  for (const control of [actor, action]) control.addEventListener("input", () => goTo(""));
}

/** @type {View} */
export async function membersView(root, _, signal) {
  document.title = "Members · Saddle";
  fill(root, h("h1", {}, "Members"));
  if ((await caller()).role === "operator") showMembers(root, signal);
  else root.append(note("idle", "This page is for operators."));
}
