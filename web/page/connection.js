// The stream of events from the receiver, opened again whenever it fails or falls silent.

/** @import { Spectrum, Status } from "./types.js" */
/**
 * @typedef {object} Listener
 * @property {() => void} connected Anything may have changed meanwhile.
 * @property {() => void} lost
 * @property {(status: Status) => void} status
 * @property {(spectrum: Spectrum) => void} spectrum
 * @property {() => void} messages The log has changed.
 */

const RETRY_MS = 1500;
/** A status comes every second. Wi-Fi that is out of range gives no error, only silence. */
const LONGEST_SILENCE_MS = 8000;

/** @param {Listener} listener */
export function stayConnected(listener) {
  const events = new EventSource("api/events");
  const fail = () => {
    clearTimeout(watchdog);
    events.close();
    listener.lost();
    setTimeout(() => stayConnected(listener), RETRY_MS);
  };
  let watchdog = setTimeout(fail, LONGEST_SILENCE_MS);
  let connected = false;

  events.onerror = fail;
  events.addEventListener("status", ({ data }) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(fail, LONGEST_SILENCE_MS);
    listener.status(JSON.parse(data));
    if (!connected) listener.connected();
    connected = true;
  });
  events.addEventListener("spectrum", ({ data }) => listener.spectrum(JSON.parse(data)));
  events.addEventListener("messages", () => listener.messages());
}
