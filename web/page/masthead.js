// The top of the page: the receiver's state, own position, the time, and what has gone wrong.

import { nowMs, refreshAges } from "./clock.js";
import { find, setText } from "./dom.js";
import { capitalised, hourAndMinute, positionName } from "./words.js";

/** @import { Verdict } from "./reception/verdict.js" */
/** @import { Status } from "./types.js" */

export function runClock() {
  setText(find("#clock", HTMLElement), hourAndMinute(nowMs()));
  refreshAges();
  setTimeout(runClock, 1000);
}

/** @param {Verdict} verdict */
export function showVerdict({ tone, title }) {
  find("#verdict", HTMLElement).dataset.tone = tone;
  setText(find("#verdict .state", HTMLElement), title);
}

/** @param {Status} status */
export function showStatus({ position, fault }) {
  setText(find("#position", HTMLElement), position ? positionName(position) : "");
  setText(find("#fault", HTMLElement), capitalised(fault ?? ""));
  find("#lost", HTMLElement).hidden = true;
}

export function showLost() {
  const banner = find("#lost", HTMLElement);
  if (banner.hidden) setText(find("#lost-at", HTMLElement), hourAndMinute(nowMs()));
  banner.hidden = false;
}
