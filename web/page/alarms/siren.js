// The alarm's sound. A browser plays none until the page has been touched, so this takes the first
// touch or key as leave, and shows a button for as long as it lacks that.

import { find } from "../dom.js";

const RATE_HZ = 22_050;
/** The two tones of the radiotelephone alarm signal, a quarter of a second each. */
const TONES_HZ = [2200, 1300];
const TONE_S = 0.25;
const SOUNDING_S = 2;
const CYCLE_S = 3;
/** Each tone fades in and out over this long, so that it does not click. */
const FADE_S = 0.01;

export class Siren {
  #context = new AudioContext();
  /** @type {AudioBufferSourceNode | null} */
  #playing = null;

  constructor() {
    const showState = () => {
      find("#sound", HTMLElement).hidden = this.#context.state === "running";
    };
    this.#context.onstatechange = showState;
    showState();
    for (const type of ["click", "keydown", "touchend", "visibilitychange"]) {
      document.addEventListener(type, () => this.#context.resume().catch(showState), true);
    }
  }

  /**
   * The sound loops by itself, because timers all but stop in a tab that is out of sight.
   * @param {boolean} sounding
   */
  set(sounding) {
    if (sounding && !this.#playing) {
      this.#playing = new AudioBufferSourceNode(this.#context, { buffer: cycle(), loop: true });
      this.#playing.connect(this.#context.destination);
      this.#playing.start();
    } else if (!sounding && this.#playing) {
      this.#playing.stop();
      this.#playing.disconnect();
      this.#playing = null;
    }
  }
}

function cycle() {
  const buffer = new AudioBuffer({ length: CYCLE_S * RATE_HZ, sampleRate: RATE_HZ });
  const samples = buffer.getChannelData(0);
  for (let index = 0; index < SOUNDING_S * RATE_HZ; index++) {
    const seconds = index / RATE_HZ;
    const intoTone = seconds % TONE_S;
    const toneHz = TONES_HZ[Math.floor(seconds / TONE_S) % TONES_HZ.length];
    const fade = Math.min(1, intoTone / FADE_S, (TONE_S - intoTone) / FADE_S);
    samples[index] = 0.6 * fade * Math.sin(2 * Math.PI * toneHz * intoTone);
  }
  return buffer;
}
