// Routing, the theme, and the daemon's presence.
import { get, poll } from "./api.js";
import { showCaller } from "./caller.js";
import { compareView } from "./compare-view.js";
import { differenceView } from "./difference-view.js";
import { fill, h } from "./dom.js";
import { jobView } from "./job-view.js";
import { jobsView } from "./jobs-view.js";
import { membersView } from "./members-view.js";
import { submitView } from "./submit-view.js";
import { sweepView } from "./sweep-view.js";

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Record<string, View>} */
const VIEWS = { "": jobsView, jobs: jobView, compare: compareView, difference: differenceView, sweep: sweepView, submit: submitView, members: membersView };

let leaving = new AbortController();

function route() {
  const [path, query] = location.hash.replace(/^#\/?/, "").split("?");
  const [name, id = ""] = path.split("/");
  // Each view has a root of its own, so that a late reply to the last one cannot draw over it.
  const root = /** @type {HTMLElement} */ (byId("view").cloneNode());
  byId("view").replaceWith(root);
  leaving.abort();
  leaving = new AbortController();
  for (const link of document.querySelectorAll("nav a")) {
    if (link.getAttribute("href") === `#/${name}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  document.title = "Saddle";
  if (Object.keys(VIEWS).includes(name)) VIEWS[name](root, { id, query: new URLSearchParams(query) }, leaving.signal);
  else fill(root, h("h1", {}, "There is no such page"));
  root.focus({ preventScroll: true });
}

const prefersDark = matchMedia("(prefers-color-scheme: dark)");

function applyTheme() {
  document.documentElement.dataset.theme = localStorage.getItem("saddle-theme") || (prefersDark.matches ? "dark" : "light");
  window.dispatchEvent(new Event("themechange"));
}

async function showHealth() {
  const health = await get("healthz").catch(() => ({}));
  const trouble = health.status === "degraded" ? `The daemon cannot save: ${health.message}.` : "The daemon is away. Reconnecting…";
  byId("away").hidden = health.status === "ok";
  byId("away").textContent = health.status === "ok" ? "" : trouble;
  byId("load").textContent = health.status ? `${health.running} of ${health.workers} workers busy · ${health.queued} queued` : "";
}

byId("theme").addEventListener("click", () => {
  localStorage.setItem("saddle-theme", document.documentElement.dataset.theme === "dark" ? "light" : "dark");
  applyTheme();
});
prefersDark.addEventListener("change", applyTheme);
window.addEventListener("hashchange", route);
applyTheme();
route();
poll(new AbortController().signal, 1000, showHealth, () => {});
poll(new AbortController().signal, 2000, () => showCaller(byId("caller")), () => {});
