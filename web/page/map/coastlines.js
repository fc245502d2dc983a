// Reads and draws the land. Made with Natural Earth, which is in the public domain.
//
// coastlines.bin is a run of signed numbers, each zigzag coded and written seven bits to a byte,
// low bits first. A ring is its count of points, then each point's longitude and latitude as the
// change from the point before. A ring inside another is water.

import { boxOf, project } from "./view.js";

/** @import { Box, View } from "./view.js" */
/** @typedef {{ box: Box, points: Float32Array }} Stretch A short piece of coast: x, y, x, y… */
/**
 * @typedef {{ box: Box, steps: Float32Array, stretches?: Stretch[] }} Ring
 * Most are never in view, so a ring is projected and cut into stretches when it is first drawn.
 */

/** One step is about 200 m, finer than the source. */
export const STEPS_PER_DEGREE = 500;
const STRETCH_POINTS = 48;
/** Detail smaller than this is left out. */
const FINEST_PX = 1.5;

/**
 * @param {Uint8Array} bytes
 * @returns {Ring[]}
 */
export function unpack(bytes) {
  let at = 0;
  const next = () => {
    let coded = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      more = bytes[at] >= 128;
      coded |= (bytes[at++] & 127) << shift;
    }
    return (coded >> 1) ^ -(coded & 1);
  };
  const rings = [];
  while (at < bytes.length) {
    const steps = new Float32Array(2 * next());
    for (let index = 0, east = 0, north = 0; index < steps.length; index += 2) {
      steps[index] = east += next();
      steps[index + 1] = north += next();
    }
    const { left, top, right, bottom } = boxOf(steps);
    rings.push({ box: boxOf(projected([left, top, right, bottom])), steps });
  }
  return rings;
}

/** @param {ArrayLike<number>} steps Longitude, latitude, longitude, latitude… */
function projected(steps) {
  const points = new Float32Array(steps.length);
  for (let index = 0; index < steps.length; index += 2) {
    const { x, y } = project(steps[index] / STEPS_PER_DEGREE, steps[index + 1] / STEPS_PER_DEGREE);
    points[index] = x;
    points[index + 1] = y;
  }
  return points;
}

/**
 * Each stretch begins at the last point of the one before.
 * @param {Float32Array} ring
 */
function stretchesOf(ring) {
  const stretches = [];
  for (let start = 0; start < ring.length - 2; start += 2 * STRETCH_POINTS) {
    const points = ring.subarray(start, start + 2 * STRETCH_POINTS + 2);
    stretches.push({ box: boxOf(points), points });
  }
  return stretches;
}

/**
 * Makes the land in view the context's current path.
 * @param {CanvasRenderingContext2D} context
 * @param {Ring[]} rings
 * @param {View} view
 */
export function traceLand(context, rings, view) {
  context.beginPath();
  for (const turn of [-1, 0, 1]) {
    for (const ring of rings) {
      if (view.sizePx(ring.box) > FINEST_PX && view.sees(ring.box, turn)) {
        traceRing(context, ring, view, turn);
      }
    }
  }
}

/**
 * A stretch that is out of view becomes a straight line, which fills the same pixels.
 * @param {CanvasRenderingContext2D} context
 * @param {Ring} ring
 * @param {View} view
 * @param {number} turn Which copy of the world, counted eastward.
 */
function traceRing(context, ring, view, turn) {
  ring.stretches ??= stretchesOf(projected(ring.steps));
  const start = ring.stretches[0].points;
  let lastX = view.screenX(start[0] + turn);
  let lastY = view.screenY(start[1]);
  context.moveTo(lastX, lastY);
  for (const { box, points } of ring.stretches) {
    const detailed = view.sizePx(box) > FINEST_PX && view.sees(box, turn);
    for (let index = detailed ? 2 : points.length - 2; index < points.length; index += 2) {
      const x = view.screenX(points[index] + turn);
      const y = view.screenY(points[index + 1]);
      if (Math.abs(x - lastX) + Math.abs(y - lastY) < FINEST_PX) continue;
      context.lineTo(x, y);
      lastX = x;
      lastY = y;
    }
  }
  context.closePath();
}
