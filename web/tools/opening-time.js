// Measures how long the page takes to open on a given log, each time in a browser with no cache.

import { dirname, resolve } from "node:path";
import { launchChromium, listen, SAMPLES } from "./harness.js";

const RUNS = 9;
/** What must be there at each stage. The land is drawn in the same frame as the stations. */
const STAGES = {
  messages: "#list .message",
  coastlines: ".station path[transform]",
  places: ".place .outline[d]",
};

if (!process.argv[2]) throw new Error("usage: npm run benchmark -- LOG");
const log = resolve(process.env.INIT_CWD ?? "", process.argv[2]);
const options = ["-", ...SAMPLES, "--frequency", "518", "--position", "50.4,-1.5"];
const browser = await launchChromium();

/**
 * Runs in the page, and notes when the first frame with each stage has been drawn.
 * @param {Record<string, string>} stages
 */
function noteStages(stages) {
  for (const [name, selector] of Object.entries(stages)) {
    const look = () => {
      if (document.querySelector(selector)) setTimeout(() => performance.mark(name));
      else requestAnimationFrame(look);
    };
    look();
  }
}

/** @returns {Promise<number[]>} Milliseconds from the start of navigation to each stage. */
async function open() {
  const receiver = await listen(dirname(log), [...options, "--log", log, "--web", "0"]);
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  try {
    await page.addInitScript(noteStages, STAGES);
    await page.goto(receiver.url);
    const times = [];
    for (const name of Object.keys(STAGES)) {
      /** @param {string} mark */
      const timeOf = (mark) => performance.getEntriesByName(mark)[0]?.startTime;
      times.push(await (await page.waitForFunction(timeOf, name)).jsonValue());
    }
    return times;
  } finally {
    await page.close();
    await receiver.stop();
  }
}

try {
  /** @type {number[][]} */
  const runs = [];
  while (runs.length < RUNS) runs.push(await open());
  Object.keys(STAGES).forEach((name, stage) => {
    const times = runs.map((run) => Math.round(run[stage])).sort((a, b) => a - b);
    console.log(`${name}: median ${times[RUNS >> 1]} ms, from ${times[0]} to ${times.at(-1)} ms`);
  });
} finally {
  await browser.close();
}
