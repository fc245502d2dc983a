// One message in the list: closed, open, or still arriving.

import { ageElement } from "../clock.js";
import { button, element, marked } from "../dom.js";
import { capitalised, channelName, dateAndTime, dotted, familyOf, miles } from "../words.js";

/** @import { Arriving, Message } from "../types.js" */
/** @typedef {{ message: Message, open: boolean, plain: boolean }} Card */
/** @typedef {{ toggle: () => void, showOnMap: () => void }} Actions */

/** A closed card has room for less than this. */
const PREVIEW_CHARACTERS = 300;

/**
 * @param {Card} card
 * @param {Actions} actions
 */
export function messageCard({ message, open, plain }, { toggle, showOnMap }) {
  const text = plain ? message.plain_text : message.text;
  const preview = text.slice(0, PREVIEW_CHARACTERS);
  const summary = button(
    "summary",
    toggle,
    heading(message, ageElement(message.received ?? message.first_received), message.unread),
    element("span", "origin", origin(message), ...tags(message)),
    !open && element("span", "text preview", ...marked(preview)),
  );
  summary.setAttribute("aria-expanded", String(open));
  const card = element("li", `message ${familyOf(message.subject)}`, summary);
  card.dataset.key = String(message.key);
  card.classList.toggle("open", open);
  card.classList.toggle("unread", message.unread);
  card.classList.toggle("ended", !message.in_force);
  if (open) card.append(element("p", "text", ...marked(text)), facts(message));
  if (open && message.features.length > 0) card.append(button("to-map", showOnMap, "Show on map"));
  return card;
}

/** @param {Arriving} message */
export function arrivingCard(message) {
  const channel = message.frequency_hz !== null && channelName(message.frequency_hz);
  const state = element("span", "age", dotted("Arriving", channel));
  const text = element("p", "text", ...marked(message.text));
  const classes = `message arriving ${familyOf(message.subject)}`;
  return element("li", classes, heading(message, state), element("div", "tail", text));
}

/**
 * @param {Arriving} message
 * @param {HTMLElement} when
 */
export function heading({ id, subject_name: subject }, when, unread = false) {
  const name = capitalised(subject ?? (id ? "unknown subject" : "text with no header"));
  return element(
    "span",
    "heading",
    id && element("span", "id", ...marked(id)),
    element("span", "subject", name),
    unread && element("span", "unread-mark", element("span", "spoken", "unread")),
    when,
  );
}

/** @param {Message} message */
export function origin({ sender, distance_nm: distance, copies }) {
  return dotted(
    senderInBrief(sender),
    distance !== null && (distance === 0 ? "you are inside" : `${miles(distance)} from you`),
    copies > 1 && `${copies} copies merged`,
  );
}

/** @param {Message["sender"]} sender */
function senderInBrief(sender) {
  if (!sender) return "Unknown sender";
  return isOneOfMany(sender)
    ? `One of ${sender.candidates.length} stations`
    : capitalised(sender.name);
}

/** @param {Message["sender"]} sender */
function isOneOfMany(sender) {
  return sender !== null && !sender.sure && sender.candidates.length > 2;
}

/** @param {Message} message */
function tags(message) {
  const grave = [
    message.urgency !== "safety" && message.urgency,
    message.wind === "strong" ? "strong wind" : message.wind,
    message.freezing_spray && "freezing spray",
  ];
  const plain = [
    !message.in_force && (message.cancelled ? "cancelled" : "no longer in force"),
    !message.complete && "incomplete",
    message.positions.some((position) => position.doubtful) && "doubtful position",
  ];
  return [
    ...grave.map((name) => name && element("span", "tag grave", name)),
    ...plain.map((name) => name && element("span", "tag", name)),
  ];
}

/** @param {Message} message */
function facts(message) {
  const { received, issued, expires, copies, frequency_hz: frequencyHz } = message;
  const doubtful = `${(100 * message.error_rate).toFixed(1)} % of the characters, shown as *`;
  const rows = Object.entries({
    Sender: isOneOfMany(message.sender) && message.sender?.name,
    Received: received && dateAndTime(received),
    "First heard": copies > 1 && dateAndTime(message.first_received),
    Channel: frequencyHz !== null && channelName(frequencyHz),
    Issued: issued && dateAndTime(issued),
    Ends: expires && dateAndTime(expires),
    Doubtful: message.error_rate > 0 && doubtful,
  });
  const cells = rows.flatMap(([name, value]) =>
    value ? [element("dt", "", name), element("dd", "", value)] : [],
  );
  return element("dl", "facts", ...cells);
}
