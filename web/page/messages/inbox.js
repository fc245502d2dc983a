// Which messages the page holds: one page of the log, the places of those in force, and the one
// that is chosen. Nothing else is kept, so the page does not grow however long it stays open.

import { get, post, reasonFor, Refusal } from "../api.js";

/** @import { Feature, Message, MessagePage } from "../types.js" */

export class Inbox {
  /** @type {MessagePage | null} Null until the first answer. */
  page = null;
  /** @type {Message | null} */
  chosen = null;
  /** Why the log could not be read, if it could not. */
  failure = "";
  /** @type {Feature[]} */
  #placesInForce = [];
  /** @type {Record<string, string>} */
  #filters = {};
  /** @type {number[]} Where each page after the first begins, up to the one that is shown. */
  #cursors = [];
  #loading = false;
  #outdated = false;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  get isOnFirstPage() {
    return this.#cursors.length === 0;
  }

  /** The page's messages, and the chosen one even if it is not among them. */
  get messages() {
    const { chosen } = this;
    const listed = this.page?.messages ?? [];
    if (!chosen || listed.some(({ key }) => key === chosen.key)) return listed;
    /** @param {Message} message */
    const heardMs = (message) => Date.parse(message.received ?? message.first_received);
    return [chosen, ...listed].sort((a, b) => heardMs(b) - heardMs(a));
  }

  /** The places of every message that is listed or in force. */
  get places() {
    const { messages } = this;
    const listed = new Set(messages.map(({ key }) => key));
    const others = this.#placesInForce.filter(({ properties }) => !listed.has(properties.key));
    return [...messages.flatMap(({ features }) => features), ...others];
  }

  /** @param {Record<string, string>} filters */
  filter(filters) {
    this.#filters = filters;
    this.#cursors = [];
    this.chosen = null;
    return this.reload();
  }

  /** @param {"older" | "newer"} direction */
  turnPage(direction) {
    const next = this.page?.older_than ?? null;
    if (direction === "newer") this.#cursors.pop();
    else if (next !== null && next !== this.#cursors.at(-1)) this.#cursors.push(next);
    this.chosen = null;
    return this.reload();
  }

  /**
   * Opens a message, which marks it as read. A browser with no token may read, but leaves no mark.
   * @param {number | null} key
   */
  async choose(key) {
    this.chosen = key === null ? null : await this.#find(key);
    this.changed();
    if (this.chosen?.unread) post(`messages/${key}/read`).catch(() => {});
  }

  /** However often this is called, one request is under way at a time, and the last call counts. */
  async reload() {
    this.#outdated = true;
    if (this.#loading) return;
    this.#loading = true;
    while (this.#outdated) {
      this.#outdated = false;
      try {
        await this.#load();
      } catch (error) {
        this.failure = reasonFor(error);
      }
      this.changed();
    }
    this.#loading = false;
  }

  async #load() {
    // Both are waited for even if one fails, so that no answer can overtake a later one.
    const results = await Promise.allSettled([this.#loadPage(), this.#loadPlaces()]);
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  async #loadPage() {
    const cursor = this.#cursors.at(-1);
    const query = { ...this.#filters, ...(cursor ? { older_than: String(cursor) } : {}) };
    this.page = await get("messages", query);
    this.failure = "";
    const key = this.chosen?.key;
    const fresh = key === undefined ? null : await this.#find(key);
    if (this.chosen?.key === key) this.chosen = fresh;
    this.changed();
  }

  async #loadPlaces() {
    /** @type {{ features: Feature[] }} */
    const places = await get("places", { ...this.#filters, in_force: "true" });
    this.#placesInForce = places.features;
  }

  /**
   * @param {number} key
   * @returns {Promise<Message | null>} Null if the log no longer has it.
   */
  async #find(key) {
    try {
      return this.page?.messages.find((each) => each.key === key) ?? (await get(`messages/${key}`));
    } catch (error) {
      if (error instanceof Refusal && error.status === 404) return null;
      throw error;
    }
  }
}
