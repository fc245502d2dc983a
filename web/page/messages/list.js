// The pane of messages.

import { find, Rows, setText } from "../dom.js";
import { recall, remember } from "../preferences.js";
import { command } from "../toast.js";
import { arrivingCard, messageCard } from "./card.js";
import { Filters } from "./filters.js";

/** @import { Arriving, Status } from "../types.js" */
/** @import { Verdict } from "../reception/verdict.js" */
/** @import { Card } from "./card.js" */
/** @import { Inbox } from "./inbox.js" */
/** @typedef {{ choose: (key: number | null) => void, showOnMap: () => void }} Actions */

/** The receiver counts no further. */
const MOST_UNREAD = 100;

/** @param {number} unread */
export const unreadCount = (unread) => (unread >= MOST_UNREAD ? "99+" : String(unread));

export class MessageList {
  #plain = find("#plain", HTMLInputElement);
  #scroller = find("#scroller", HTMLElement);
  /** @type {Rows<Arriving>} */
  #arriving = new Rows(find("#arriving", HTMLElement), arrivingCard);
  #inbox;
  #filters;
  /** @type {Rows<Card>} */
  #cards;

  /**
   * @param {Inbox} inbox
   * @param {Actions} actions
   */
  constructor(inbox, { choose, showOnMap }) {
    this.#inbox = inbox;
    const toTop = () => this.#scroller.scrollTo(0, 0);
    this.#filters = new Filters(() => inbox.filter(this.#filters.query()).then(toTop));
    this.#cards = new Rows(find("#list", HTMLElement), (card) => {
      const toggle = () => choose(card.open ? null : card.message.key);
      return messageCard(card, { toggle, showOnMap });
    });
    this.#plain.checked = recall("wording") === "plain";
    this.#plain.onchange = () => {
      remember("wording", this.#plain.checked ? "plain" : "received");
      this.show();
    };
    find("#read-all", HTMLElement).onclick = () => command("messages/read");
    find("#older", HTMLElement).onclick = () => inbox.turnPage("older").then(toTop);
    find("#newer", HTMLElement).onclick = () => inbox.turnPage("newer").then(toTop);
    this.#cards.container.onkeydown = stepWithArrows;
  }

  show() {
    const { messages, chosen, page, failure, isOnFirstPage } = this.#inbox;
    const focused = document.activeElement?.closest(".message");
    const plain = this.#plain.checked;
    this.#cards.show(
      messages.map((message) => ({ message, plain, open: message.key === chosen?.key })),
    );
    if (focused instanceof HTMLElement && !focused.isConnected) {
      this.#card(focused.dataset.key)?.querySelector("button")?.focus({ preventScroll: true });
    }

    const unread = page?.unread ?? 0;
    setText(find("#unread", HTMLElement), unread > 0 ? unreadCount(unread) : "");
    setText(find("#count", HTMLElement), unread > 0 ? `${unreadCount(unread)} unread` : "");
    setText(find("#failure", HTMLElement), failure && `The list may be out of date: ${failure}.`);
    find("#read-all", HTMLElement).hidden = unread === 0;
    find("#clear", HTMLElement).hidden = !this.#filters.hideAny;
    find("#older", HTMLElement).hidden = !page?.older_than;
    find("#newer", HTMLElement).hidden = isOnFirstPage;
    this.#showEmptiness();
  }

  /** @param {Status} status */
  showStatus(status) {
    this.#filters.follow(status);
    this.showArriving(status.arriving);
  }

  /** @param {Arriving[]} arriving */
  showArriving(arriving) {
    this.#arriving.show(arriving);
    this.#showEmptiness();
  }

  /** @param {Verdict} verdict What an empty list says of the receiver. */
  showVerdict({ advice }) {
    setText(find("#nothing-yet p", HTMLElement), advice);
  }

  scrollToChosen() {
    this.#card(this.#inbox.chosen?.key)?.scrollIntoView({ block: "nearest" });
  }

  /** @param {number | string | undefined} key */
  #card(key) {
    return this.#cards.container.querySelector(`[data-key="${key}"]`);
  }

  #showEmptiness() {
    const empty = this.#inbox.page !== null && this.#inbox.messages.length === 0;
    const filtered = this.#filters.hideAny;
    const arriving = this.#arriving.container.hasChildNodes();
    find("#nothing-yet", HTMLElement).hidden = !empty || filtered || arriving;
    find("#no-match", HTMLElement).hidden = !empty || !filtered;
  }
}

/** @param {KeyboardEvent} event */
function stepWithArrows(event) {
  const card = /** @type {Element} */ (event.target).closest(".message");
  const next = { ArrowDown: card?.nextElementSibling, ArrowUp: card?.previousElementSibling };
  const target = next[/** @type {keyof typeof next} */ (event.key)];
  if (!(target instanceof Element)) return;
  event.preventDefault();
  target.querySelector("button")?.focus();
}
