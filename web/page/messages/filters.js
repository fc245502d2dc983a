// The search field and the filters. They are not remembered: a page never opens with warnings hidden.

import { find } from "../dom.js";
import { toast } from "../toast.js";
import { channelName } from "../words.js";

/** @import { Status } from "../types.js" */

const TYPING_PAUSE_MS = 200;

export class Filters {
  #form = find("#filters", HTMLFormElement);
  #near = find("#near", HTMLInputElement);
  #hasPosition = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #pause;

  /** @param {() => void} changed */
  constructor(changed) {
    const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((letter) => new Option(letter, letter));
    find("[name=station]", HTMLSelectElement).append(...letters);
    this.#form.onsubmit = (event) => event.preventDefault();
    this.#form.oninput = this.#form.onreset = ({ target }) => {
      clearTimeout(this.#pause);
      const typed = target instanceof HTMLInputElement && target.type === "search";
      this.#pause = setTimeout(changed, typed ? TYPING_PAUSE_MS : 0);
    };
    this.#near.onclick = (event) => {
      if (this.#hasPosition || !this.#near.checked) return;
      event.preventDefault();
      toast("The receiver does not know where you are. Start it with --position.");
    };
    const more = find("#more", HTMLButtonElement);
    more.onclick = () => {
      const open = !find("#more-filters", HTMLElement).toggleAttribute("hidden");
      more.setAttribute("aria-expanded", String(open));
    };
  }

  /**
   * The fields are named after the API's parameters.
   * @returns {Record<string, string>}
   */
  query() {
    const fields = [...new FormData(this.#form)].map(([name, value]) => [name, `${value}`.trim()]);
    const query = Object.fromEntries(fields.filter(([, value]) => value !== ""));
    if (this.#near.checked) query.within_nm = find("#range", HTMLSelectElement).value;
    return query;
  }

  /** True if any message could be left out. */
  get hideAny() {
    return Object.keys(this.query()).some((name) => name !== "damaged");
  }

  /** @param {Status} status */
  follow({ position, channels }) {
    this.#hasPosition = position !== null;
    const choice = find("[name=frequency_hz]", HTMLSelectElement);
    for (const { frequency_hz: hertz } of channels) {
      const listed = [...choice.options].some((option) => option.value === String(hertz));
      if (hertz !== null && !listed) choice.append(new Option(channelName(hertz), String(hertz)));
    }
  }
}
