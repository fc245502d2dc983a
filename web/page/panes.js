// On a narrow screen the three panes take turns, and tabs choose between them.

/** @param {string} name "messages", "map" or "reception". */
export function showPane(name) {
  document.body.dataset.pane = name;
  for (const tab of document.querySelectorAll("nav button")) {
    tab.setAttribute("aria-current", String(tab.getAttribute("data-pane") === name));
  }
}

export function followTabs() {
  for (const tab of document.querySelectorAll("button[data-pane]")) {
    tab.addEventListener("click", () => showPane(tab.getAttribute("data-pane") ?? "messages"));
  }
}
