// Joins the parts of the page to each other and to the receiver.

import { Alarms } from "./alarms/banners.js";
import { get, reasonFor, request, takeTokenFromAddress } from "./api.js";
import { ageElement, setClock } from "./clock.js";
import { stayConnected } from "./connection.js";
import { element, find } from "./dom.js";
import { Chart } from "./map/chart.js";
import * as masthead from "./masthead.js";
import { heading, origin } from "./messages/card.js";
import { Inbox } from "./messages/inbox.js";
import { MessageList, unreadCount } from "./messages/list.js";
import { followTabs, showPane } from "./panes.js";
import { Channels } from "./reception/channels.js";
import { LOST, overallVerdict } from "./reception/verdict.js";
import { followTheme } from "./theme.js";
import { toast } from "./toast.js";
import { familyOf } from "./words.js";

/** @import { Station, Status } from "./types.js" */

/** Warnings run out and the boat moves on, with no event to say so. */
const RELOAD_MS = 60_000;

/** @type {Status | null} */
let status = null;
/** @type {Promise<void> | null} */
let geography = null;
const alarms = new Alarms();
const channels = new Channels();
const inbox = new Inbox(showMessages);
const chart = new Chart(choose);
const list = new MessageList(inbox, {
  choose: (key) => choose(key).then(() => chart.showChosen()),
  showOnMap: () => {
    showPane("map");
    chart.showChosen();
  },
});

/** @param {number | null} key */
async function choose(key) {
  await inbox.choose(key).catch((error) => toast(`It cannot be opened: ${reasonFor(error)}.`));
  list.scrollToChosen();
}

function showMessages() {
  const { chosen, places } = inbox;
  list.show();
  chart.setPlaces(places, chosen?.key ?? null);
  showTitle();
  const callout = find("#callout", HTMLElement);
  callout.hidden = !chosen?.features.length;
  if (!chosen) return;
  callout.className = familyOf(chosen.subject);
  const when = ageElement(chosen.received ?? chosen.first_received);
  callout.replaceChildren(heading(chosen, when), element("span", "origin", origin(chosen)));
}

function showTitle() {
  const unread = inbox.page?.unread ? `(${unreadCount(inbox.page.unread)}) ` : "";
  const title = `${status?.alarms.length ? "ALARM · " : unread}NAVTEX`;
  if (document.title !== title) document.title = title;
}

/** @param {Status} latest */
function showStatus(latest) {
  const upgraded = status !== null && status.version !== latest.version;
  if (upgraded) location.reload();
  const moved = JSON.stringify(status?.position) !== JSON.stringify(latest.position);
  if (moved) chart.setOwnShip(latest.position);
  status = latest;
  setClock(status.time);
  alarms.show(status.alarms);
  channels.show(status);
  masthead.showStatus(status);
  list.showStatus(status);
  for (const part of [masthead, list]) part.showVerdict(overallVerdict(status));
  showTitle();
}

function showLost() {
  masthead.showLost();
  channels.showLost();
  list.showArriving([]);
  for (const part of [masthead, list]) part.showVerdict(LOST);
}

/** What fails is tried again at the next reload. */
function load() {
  inbox.reload();
  loadGeographyOnce();
}

function loadGeographyOnce() {
  geography ??= loadGeography().catch((error) => {
    geography = null;
    toast(`The coastlines are missing: ${reasonFor(error)}.`);
  });
}

async function loadGeography() {
  const land = request("map/coastlines.bin").then((response) => response.arrayBuffer());
  /** @type {[ArrayBuffer, Station[]]} */
  const [packed, stations] = await Promise.all([land, get("stations")]);
  chart.setLand(new Uint8Array(packed));
  chart.setStations(stations);
}

/** A tablet that sleeps sounds no alarm. Browsers grant this only on localhost or over HTTPS. */
function keepScreenOn() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

loadGeographyOnce();
takeTokenFromAddress();
addEventListener("hashchange", takeTokenFromAddress);
followTabs();
find("#callout", HTMLElement).addEventListener("click", () => list.scrollToChosen());
followTheme(() => {
  chart.redraw();
  channels.redraw();
});
masthead.runClock();
keepScreenOn();
document.addEventListener("visibilitychange", keepScreenOn);
setInterval(load, RELOAD_MS);
stayConnected({
  connected: load,
  lost: showLost,
  status: showStatus,
  spectrum: (spectrum) => channels.addSpectrum(spectrum),
  messages: () => inbox.reload(),
});
