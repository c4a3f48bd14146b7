// The daemon's public API, with the token, and polling that outlasts the daemon's absence.
import { ask, field, h } from "./dom.js";

const TOKEN_KEY = "saddle-token";

export class ApiError extends Error {
  /** @param {number} status 0 if the daemon did not answer @param {string} [body] */
  constructor(status, body) {
    /** @type {{message: string, line?: number}} */
    let detail = { message: status ? `The server answered ${status}.` : "The daemon is not answering." };
    try {
      detail = JSON.parse(body || "").error || detail;
    } catch (_) {
      // Not from the daemon, but from a proxy in front of it.
    }
    super(detail.message);
    this.status = status;
    this.line = detail.line;
  }
}

/** @returns {Record<string, string>} */
function authorization() {
  const token = localStorage.getItem(TOKEN_KEY);
  return token ? { Authorization: `Bearer ${token}` } : {};
}

/** @type {Promise<void> | null} */
let tokenPrompt = null;

/** Resolves when the user has given a token. Calls that are refused meanwhile share the one dialog. */
function askForToken() {
  const reason = localStorage.getItem(TOKEN_KEY) ? "The token was not accepted." : "This daemon needs a token.";
  tokenPrompt = tokenPrompt || new Promise((resolve) => {
    const input = h("input", { name: "token", type: "password", required: true, pattern: "\\s*[!-~]+\\s*", autocomplete: "off" });
    const help = h("p", { class: "muted" }, `${reason} Its operator makes one with `, h("code", {}, "saddled token create NAME"), ".");
    const dialog = ask("Sign in", "Sign in", [help, field("Token", input)], ({ token }) => localStorage.setItem(TOKEN_KEY, token));
    dialog.addEventListener("close", () => {
      tokenPrompt = null;
      resolve();
    });
  });
  return tokenPrompt;
}

export function signOut() {
  localStorage.removeItem(TOKEN_KEY);
  location.reload();
}

/** @param {string} path @param {Record<string, any>} [query] empty values are left out */
export function url(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== "" && value != null);
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/** @param {string} address @param {RequestInit} [init] @returns {Promise<Response>} */
async function send(address, init = {}) {
  const reply = await fetch(address, { ...init, headers: authorization() }).catch(() => null);
  if (!reply) throw new ApiError(0);
  if (reply.status === 401) return askForToken().then(() => send(address, init));
  if (!reply.ok && address !== "healthz") throw new ApiError(reply.status, await reply.text());
  return reply;
}

/** @param {string} path @param {Record<string, any>} [query] @returns {Promise<any>} */
export const get = async (path, query) => (await send(url(path, query))).json();

/** @param {string} path @param {Record<string, any>} [query] @param {unknown} [body] @returns {Promise<any>} */
export const post = async (path, query, body = {}) =>
  (await send(url(path, query), { method: "POST", body: JSON.stringify(body) })).json();

/** @param {string} path */
export const remove = (path) => send(path, { method: "DELETE" });

/** @param {string} id */
export const jobPath = (id) => `v1/jobs/${encodeURIComponent(id)}`;

/**
 * Submits a model. Unlike fetch, XMLHttpRequest reports an upload's progress.
 * @param {Blob | string} model @param {Record<string, any>} query @param {(share: number) => void} [onProgress]
 * @returns {Promise<Job>}
 */
export function upload(model, query, onProgress = () => {}) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url("v1/jobs", query));
    const headers = { ...authorization(), "Content-Type": "application/octet-stream" };
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = (event) => onProgress(event.loaded / event.total);
    request.onloadend = () => {
      if (request.status === 202) resolve(JSON.parse(request.responseText));
      else if (request.status === 401) resolve(askForToken().then(() => upload(model, query, onProgress)));
      else reject(new ApiError(request.status, request.responseText));
    };
    request.send(model);
  });
}

/**
 * A link cannot carry a token, so with one the file is fetched first.
 * @param {string} label
 * @param {string} address
 * @param {string} fileName
 */
export function downloadLink(label, address, fileName) {
  /** @param {Event} event */
  async function onclick(event) {
    if (!authorization().Authorization) return;
    event.preventDefault();
    const href = URL.createObjectURL(await (await send(address)).blob());
    h("a", { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }
  return h("a", { class: "button", href: address, download: fileName, onclick }, label);
}

/**
 * Runs `refresh` now, and again `milliseconds` after each time, until `signal` aborts. The daemon's own
 * refusals go to `onRefusal`; its absence is shown by the banner.
 * @param {AbortSignal} signal @param {number} milliseconds @param {() => Promise<void>} refresh
 * @param {(error: ApiError) => void} onRefusal
 */
export function poll(signal, milliseconds, refresh, onRefusal) {
  let timer = 0, busy = false, again = false, ended = false, latest = Promise.resolve();
  async function run() {
    clearTimeout(timer);
    again = busy;
    if (busy || ended || signal.aborted) return;
    busy = true;
    latest = refresh().catch((error) => {
      if (error instanceof ApiError && error.status > 0 && error.status <= 500) onRefusal(error);
    });
    await latest;
    busy = false;
    timer = setTimeout(run, again ? 0 : document.hidden ? 10 * milliseconds : milliseconds);
  }
  /**
   * Runs `action` with no refresh under way. Polling goes on only if it fails.
   * @param {() => Promise<unknown>} action
   */
  async function endWith(action) {
    ended = true;
    await latest.then(action).catch((error) => {
      ended = false;
      run();
      throw error;
    });
  }
  run();
  return { refresh: run, endWith };
}
