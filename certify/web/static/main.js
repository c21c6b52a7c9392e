// The two halves of the page, and which of them is on show.

import "./own-files.js";
import { showPlayground } from "./playground.js";

const OWN_FILES = "#own-files";

function show(view) {
  for (const tab of document.querySelectorAll("[data-view]")) {
    const chosen = tab.dataset.view === view;
    tab.setAttribute("aria-pressed", chosen);
    document.getElementById(tab.dataset.view).hidden = !chosen;
  }
}

function followAddress() {
  show(location.hash === OWN_FILES ? "own-files" : "playground");
  if (location.hash !== OWN_FILES) showPlayground(location.hash);
}

function choose(view) {
  show(view);
  if (view === "playground") showPlayground("");
  else history.replaceState(null, "", OWN_FILES);
}

for (const tab of document.querySelectorAll("[data-view]")) {
  tab.addEventListener("click", () => choose(tab.dataset.view));
}
// The browser would leave the page to open a file that is dropped beside the boxes.
addEventListener("dragover", (event) => {
  if (event.dataTransfer.types.includes("Files")) {
    event.preventDefault();
    if (location.hash !== OWN_FILES) choose("own-files");
  }
});
addEventListener("hashchange", followAddress);
followAddress();
