// The map's arithmetic and the page's wording, with no browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { boxOf, boxRound, latitudeAt, project, View } from "../page/map/view.js";
import { age, angle, duration } from "../page/words.js";

const near = (got, wanted, slack) => assert.ok(Math.abs(got - wanted) < slack, `${got} ${wanted}`);
const boxAt = (longitude, latitude) => boxOf(Object.values(project(longitude, latitude)));

function viewOf(box) {
  const view = new View();
  view.resize(800, 600);
  view.frame(box);
  return view;
}

test("the projection can be undone, and a minute of latitude is a mile", () => {
  for (const latitude of [-70, 0, 50.5, 80])
    near(latitudeAt(project(0, latitude).y), latitude, 1e-9);
  const view = viewOf(boxAt(5, 60));
  const minutePx = view.place(project(5, 60)).y - view.place(project(5, 60 + 1 / 60)).y;
  near(minutePx * view.milesPerPx, 1, 0.001);
});

test("places either side of the 180th meridian are framed together", () => {
  const view = viewOf(boxRound([boxAt(179, -17), boxAt(-179, -17)]));
  const [west, east] = [179, -179].map((longitude) => view.place(project(longitude, -17)).x);
  assert.ok(west > 0 && east < 800 && east - west > 400, `${west} ${east}`);
});

test("zooming keeps the point under the fingers, and the world always fills the screen", () => {
  const view = viewOf(boxAt(0, 50));
  const before = view.place(project(0.5, 50.2));
  view.zoom(3, before);
  near(view.place(project(0.5, 50.2)).x, before.x, 1e-6);
  near(view.place(project(0.5, 50.2)).y, before.y, 1e-6);
  view.zoom(1e-9);
  view.pan(0, 1e6);
  near(view.screenY(0), 0, 1e-6);
  assert.ok(view.screenY(1) >= 600);
});

test("angles round into the next degree, and spans of time are short", () => {
  const longitudes = [-4.375, 49.99999, 1.05, 0, -180].map((degrees) => angle(degrees, "E", "W"));
  assert.deepEqual(longitudes, ["4°22.5′W", "50°E", "1°03′E", "0°", "180°"]);
  const spans = [59, 60, 200, 500, 4000].map((minutes) => duration(minutes * 60_000));
  assert.deepEqual(spans, ["59 min", "1 h", "3 h 20 min", "8 h", "2 days"]);
  assert.equal(age("2026-03-01T12:00:00Z", 0), "1 Mar 2026, 12:00 UTC");
});
