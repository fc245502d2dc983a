// Day and night. The colours themselves are in style/theme.css.

import { find } from "./dom.js";
import { recall, remember } from "./preferences.js";

/** @param {() => void} changed Called when canvases must be drawn again. */
export function followTheme(changed) {
  const toggle = find("#night", HTMLButtonElement);
  /** @param {string} theme */
  const apply = (theme) => {
    document.documentElement.dataset.theme = theme;
    toggle.setAttribute("aria-pressed", String(theme === "night"));
    find("meta[name=theme-color]", HTMLMetaElement).content = themeValue("--surface");
    changed();
  };
  toggle.onclick = () => {
    const theme = document.documentElement.dataset.theme === "night" ? "day" : "night";
    remember("theme", theme);
    apply(theme);
  };
  apply(recall("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "night" : "day"));
}

/** @param {string} name A custom property of the theme, such as `--sea`. */
export function themeValue(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(name).trim();
}
