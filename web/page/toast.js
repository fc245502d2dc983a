// A line that says for a few seconds why a button did nothing.

import { postAsking, reasonFor } from "./api.js";
import { find } from "./dom.js";

const SHOWN_MS = 8000;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let timer;

/** @param {string} text */
export function toast(text) {
  const node = find("#toast", HTMLElement);
  node.textContent = text;
  clearTimeout(timer);
  timer = setTimeout(() => node.replaceChildren(), SHOWN_MS);
}

/**
 * Asks the receiver for a change, and says so if that fails.
 * @param {string} route
 */
export function command(route) {
  postAsking(route).catch((error) => toast(`That did not work: ${reasonFor(error)}.`));
}
