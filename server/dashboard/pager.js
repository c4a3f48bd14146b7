// A list that is fetched one page at a time.
import { button, fill, h, note } from "./dom.js";
import { count } from "./format.js";

const PAGE = 20;

/**
 * @param {(page: {offset: number, limit: number}) => Promise<{content: HTMLElement, total: number}>} fetchPage
 * @param {HTMLElement[]} controls any input in these goes back to the first page
 * @param {string} [empty]
 */
export function pager(fetchPage, controls, empty = "Nothing matches.") {
  const [page, place] = [h("div"), h("span", { class: "muted grow", role: "status" })];
  const [previous, next] = [button("Previous", () => load(offset - PAGE)), button("Next", () => load(offset + PAGE))];
  let offset = 0, latest = 0, typing = 0;

  /** @param {number} from @returns {Promise<void>} */
  async function load(from) {
    const ticket = ++latest;
    const reply = await fetchPage({ offset: from, limit: PAGE }).catch((/** @type {Error} */ error) => error);
    if (ticket !== latest) return;
    const total = reply instanceof Error ? 0 : reply.total;
    offset = from;
    fill(page, reply instanceof Error ? note("bad", reply.message, button("Try again", () => load(from), "quiet")) : total > 0 && reply.content);
    place.textContent = total ? `${count(from + 1)}–${count(Math.min(from + PAGE, total))} of ${count(total)}` : reply instanceof Error ? "" : empty;
    previous.disabled = from === 0;
    next.disabled = from + PAGE >= total;
    previous.hidden = next.hidden = total <= PAGE;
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
