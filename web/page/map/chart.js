// The map: a canvas for the backdrop, and over it SVG for all that can be chosen or named.

import { find, oncePerFrame } from "../dom.js";
import { drawBackdrop } from "./backdrop.js";
import { unpack } from "./coastlines.js";
import { followGestures, ZOOM_STEP } from "./gestures.js";
import { Labels } from "./labels.js";
import { Mark, stationMarks } from "./marks.js";
import { Place } from "./place.js";
import { boxAbout, boxRound, middleOf, View } from "./view.js";

/** @import { Feature, Position, Station } from "../types.js" */
/** @import { Ring } from "./coastlines.js" */
/** @import { Box } from "./view.js" */

/** The overview reaches at least this far from own ship, as a share of the world: 1.5°. */
const SURROUNDINGS = 1.5 / 360;
/** And it leaves out what is farther off than this. */
const FAR = 12 / 360;
const WHOLE_WORLD = { left: 0, top: 0.1, right: 1, bottom: 0.7 };

export class Chart {
  #view = new View();
  #surface = find("#chart", HTMLElement);
  #canvas = find("#chart canvas", HTMLCanvasElement);
  /** @type {Ring[]} */
  #land = [];
  /** @type {Place[]} The smallest first. */
  #places = [];
  /** @type {Mark[]} */
  #stations = [];
  /** @type {Mark | null} */
  #ownShip = null;
  /** @type {number | null} */
  #chosen = null;
  /** @type {(() => Box) | null} What the view keeps in frame, until the user moves it. */
  #framed = () => this.#overview();
  redraw = oncePerFrame(() => this.#draw());
  /** What the canvas shows now. It is costly to draw, and a GPS moves own ship every second. */
  #drawnBackdrop = "";

  /** @param {(key: number | null) => void} choose Called when a place, or open sea, is tapped. */
  constructor(choose) {
    const moved = () => this.#keepInFrame(null);
    followGestures(this.#surface, this.#view, {
      moved,
      tapped: (target) => {
        const place = target.closest(".place");
        moved();
        choose(place instanceof SVGElement ? Number(place.dataset.key) : null);
      },
    });
    /** @type {(factor: number) => () => void} */
    const zoom = (factor) => () => {
      this.#view.zoom(factor);
      moved();
    };
    const buttons = {
      "#zoom-in": zoom(ZOOM_STEP),
      "#zoom-out": zoom(1 / ZOOM_STEP),
      "#show-all": () => this.#keepInFrame(() => this.#overview()),
      "#show-ship": () => this.#keepInFrame(() => this.#surroundings() ?? WHOLE_WORLD),
    };
    for (const [button, act] of Object.entries(buttons)) find(button, HTMLElement).onclick = act;
    new ResizeObserver(() => this.redraw()).observe(this.#surface);
  }

  /** @param {Uint8Array} packed */
  setLand(packed) {
    this.#land = unpack(packed);
    this.redraw();
  }

  /** @param {Station[]} stations */
  setStations(stations) {
    this.#stations = stationMarks(stations);
    find("#stations", SVGElement).replaceChildren(...this.#stations.map((mark) => mark.node));
    this.redraw();
  }

  /** @param {Position | null} position */
  setOwnShip(position) {
    this.#ownShip = position && new Mark("own-ship", position, "");
    find("#own-ship", SVGElement).replaceChildren(this.#ownShip?.node ?? "");
    find("#show-ship", HTMLElement).hidden = !position;
    this.redraw();
  }

  /**
   * @param {Feature[]} features
   * @param {number | null} chosen The key of the message whose places stand out.
   */
  setPlaces(features, chosen) {
    this.#chosen = chosen;
    this.#places = features.map((feature) => new Place(feature));
    this.#places.sort((a, b) => this.#view.sizePx(a.box) - this.#view.sizePx(b.box));
    for (const { node, key } of this.#places) node.classList.toggle("chosen", key === chosen);
    // Small places lie on top, so that they can be tapped inside large ones.
    const nodes = this.#places.map((place) => place.node).reverse();
    find("#places", SVGElement).replaceChildren(...nodes);
    this.redraw();
  }

  /** Brings the chosen message's places into view. With none, a view not moved since goes back. */
  showChosen() {
    const chosen = this.#places.filter((place) => place.key === this.#chosen);
    if (chosen.length > 0) {
      const box = boxRound(chosen.map((place) => place.box));
      this.#keepInFrame(() => box);
    } else if (this.#framed) {
      this.#keepInFrame(() => this.#overview());
    }
  }

  /** @param {(() => Box) | null} framed */
  #keepInFrame(framed) {
    this.#framed = framed;
    this.redraw();
  }

  /** @returns {Box | undefined} */
  #surroundings() {
    return this.#ownShip ? boxAbout(this.#ownShip.point, SURROUNDINGS) : undefined;
  }

  /** Own ship and the sure places about it. */
  #overview() {
    const boxes = this.#places.filter((place) => !place.doubtful).map((place) => place.box);
    const home = this.#surroundings();
    if (!home) return boxes.length > 0 ? boxRound(boxes) : WHOLE_WORLD;
    const near = boxes.filter((box) => {
      const [from, to] = [middleOf(home), middleOf(box)];
      return Math.hypot(to.x - from.x - Math.round(to.x - from.x), to.y - from.y) < FAR;
    });
    return boxRound([home, ...near]);
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#surface;
    if (width === 0 || height === 0) return;
    const view = this.#view;
    view.resize(width, height);
    if (this.#framed) view.frame(this.#framed());
    this.#drawCanvas();
    this.#drawMarks();
  }

  /** The chosen message is the first to get room for its label, and stations are the last. */
  #drawMarks() {
    /** @param {Place} place */
    const rank = (place) => Number(place.key !== this.#chosen);
    const places = [...this.#places].sort((a, b) => rank(a) - rank(b));
    const marks = [...places, ...this.#stations, ...(this.#ownShip ? [this.#ownShip] : [])];
    const boxes = marks.map((mark) => mark.draw(this.#view));
    const labels = new Labels();
    for (const box of boxes) if (box) labels.avoid(box);
    marks.forEach((mark, index) => labels.put(mark.label, boxes[index]));
  }

  #drawCanvas() {
    const { x, y, worldPx, width, height } = this.#view;
    const density = Math.min(devicePixelRatio, 2);
    const pixels = [x * worldPx, y * worldPx, worldPx, width * density, height * density];
    const { theme } = document.documentElement.dataset;
    const backdrop = `${pixels.map(Math.round)} ${theme} ${this.#land.length}`;
    const context = this.#canvas.getContext("2d", { alpha: false });
    if (backdrop === this.#drawnBackdrop || !context) return;
    this.#drawnBackdrop = backdrop;
    const [across, down] = [Math.round(width * density), Math.round(height * density)];
    if (this.#canvas.width !== across) this.#canvas.width = across;
    if (this.#canvas.height !== down) this.#canvas.height = down;
    context.setTransform(density, 0, 0, density, 0, 0);
    drawBackdrop(context, this.#land, this.#view);
  }
}
