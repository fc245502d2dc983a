// The last minutes of one channel's spectrum, newest at the top.

import { element, oncePerFrame, setText } from "../dom.js";
import { themeValue } from "../theme.js";

/** @import { Spectrum } from "../types.js" */

const ROWS = 120;
/** The colours span this much, from just under the noise. */
const RANGE_DB = 32;
const BELOW_NOISE_DB = 3;
/** A signal with no noise at all must not fill the picture with its skirts. */
const DEEPEST_DB = 45;

export class Waterfall {
  #canvas = element("canvas", "");
  #low = element("span", "");
  #high = element("span", "");
  /** @type {number[][]} Each level as a share of the range of colours. */
  #rows = [];
  redraw = oncePerFrame(() => this.#draw());
  node = element("figure", "waterfall", this.#canvas);

  constructor() {
    this.node.append(element("figcaption", "", this.#low, this.#high));
    this.#canvas.setAttribute("role", "img");
    this.#canvas.setAttribute("aria-label", "Waterfall: NAVTEX shows as two stripes");
  }

  /** @param {Spectrum} spectrum */
  add({ levels_dbfs: levels, low_hz: lowHz, high_hz: highHz }) {
    const sorted = [...levels].sort((a, b) => a - b);
    const noise = Math.max(sorted[sorted.length >> 1], sorted[sorted.length - 1] - DEEPEST_DB);
    this.#rows.unshift(levels.map((level) => (level - noise + BELOW_NOISE_DB) / RANGE_DB));
    this.#rows.splice(ROWS);
    /** @param {number} hertz */
    const name = (hertz) => `${(hertz / 1000).toFixed(1).replace("-", "−")} kHz`;
    setText(this.#low, name(lowHz));
    setText(this.#high, `${lowHz < 0 ? "+" : ""}${name(highHz)}`);
    this.redraw();
  }

  clear() {
    this.#rows = [];
    this.redraw();
  }

  #draw() {
    const width = this.#rows[0]?.length || 1;
    Object.assign(this.#canvas, { width, height: ROWS });
    const image = new ImageData(width, ROWS);
    const colours = palette();
    this.#rows.forEach((row, y) => {
      row.slice(0, width).forEach((share, x) => {
        const shade = Math.round(255 * Math.min(Math.max(share, 0), 1));
        image.data.set(colours[shade], 4 * (y * width + x));
      });
    });
    this.#canvas.getContext("2d")?.putImageData(image, 0, 0);
  }
}

/** 256 shades, as red, green, blue and opacity, that run through the theme's colours. */
function palette() {
  const stops = themeValue("--waterfall")
    .split(/\s+/)
    .map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return Array.from({ length: 256 }, (_, shade) => {
    const along = (shade / 256) * (stops.length - 1);
    const [from, to] = stops.slice(Math.floor(along));
    return [...from.map((part, index) => part + (to[index] - part) * (along % 1)), 255];
  });
}
