// The receiver's time. A tablet with no network may be hours out, so ages never use its own clock.

import { element, setText } from "./dom.js";
import { age, dateAndTime } from "./words.js";

let aheadMs = 0;

/** @param {string} time What the receiver's clock says now. */
export function setClock(time) {
  aheadMs = Date.parse(time) - Date.now();
}

export function nowMs() {
  return Date.now() + aheadMs;
}

/**
 * An element that says how long ago something was. `refreshAges` keeps it true.
 * @param {string} time
 */
export function ageElement(time) {
  const node = element("time", "age", age(time, nowMs()));
  node.dateTime = time;
  node.title = dateAndTime(time);
  return node;
}

export function refreshAges() {
  for (const node of document.querySelectorAll("time")) setText(node, age(node.dateTime, nowMs()));
}
