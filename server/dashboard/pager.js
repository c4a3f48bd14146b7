// A list that is fetched one page at a time.
import { button, fill, h, note } from "./dom.js";
import { count } from "./format.js";

/** For a table that has more of the page below it. */
export const SHORT_PAGE = 8;

/**
 * @param {(page: {offset: number, limit: number}) => Promise<{content: HTMLElement, total: number}>} fetchPage
 * @param {HTMLElement[]} controls any input in these goes back to the first page
 * @param {{empty?: string, size?: number}} settings
 */
export function pager(fetchPage, controls, { empty = "Nothing matches.", size = 20 } = {}) {
  const [page, place] = [h("div"), h("span", { class: "muted grow", role: "status" })];
  const [previous, next] = [button("Previous", () => load(offset - size)), button("Next", () => load(offset + size))];
  let offset = 0, latest = 0, typing = 0;

  /** @param {number} from @returns {Promise<void>} */
  async function load(from) {
    const ticket = ++latest;
    const reply = await fetchPage({ offset: from, limit: size }).catch((/** @type {Error} */ error) => error);
    if (ticket !== latest) return;
    const total = reply instanceof Error ? 0 : reply.total;
    offset = from;
    fill(page, reply instanceof Error ? note("bad", reply.message, button("Try again", () => load(from), "quiet")) : total > 0 && reply.content);
    place.textContent = total && total <= size && !controls.length ? "" : total ? `${count(from + 1)}–${count(Math.min(from + size, total))} of ${count(total)}` : reply instanceof Error ? "" : empty;
    previous.disabled = from === 0;
    next.disabled = from + size >= total;
    previous.hidden = next.hidden = total <= size;
  }

  for (const control of controls) {
    control.addEventListener("input", () => {
      clearTimeout(typing);
      typing = setTimeout(() => load(0), control instanceof HTMLInputElement ? 250 : 0);
    });
  }
  load(0);
  return [page, h("div", { class: "row" }, place, previous, next)];
}
