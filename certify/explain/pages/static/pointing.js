// Pointing at a row, or moving to it by keyboard, lights its edge, agent or set in the figure.
// The page's scripts are joined into one module, so later ones use the functions of earlier ones.

const edgeKey = (u, v) => `e${Math.min(u, v)}-${Math.max(u, v)}`;

/** Give the class `name` to just those parts of the figures in `scope` that have one of `keys`. */
function markOnly(scope, selector, name, keys) {
  for (const part of scope.querySelectorAll(`.canvas ${selector}[data-key]`)) {
    part.classList.toggle(name, keys.includes(part.dataset.key));
  }
}

function setBadges(scope, textOf) {
  for (const badge of scope.querySelectorAll(".badge")) {
    const text = textOf(Number(badge.dataset.key.slice(1)));
    badge.classList.toggle("off", !text);
    badge.querySelector("text").textContent = text ?? "";
  }
}

function light(target) {
  const row = target?.closest?.("[data-lights]");
  markOnly(document, "", "lit", []);
  if (row) markOnly(row.closest(".split") ?? row, "", "lit", row.dataset.lights.split(" "));
}

/** A table is one stop for the Tab key, and the arrow keys move within it. */
function makeWalkable(list) {
  const first = list.querySelector("[data-lights]");
  if (first) first.tabIndex = 0;
}

document.addEventListener("keydown", (event) => {
  const list = event.target.matches("[data-lights]") && event.target.closest("table, .sets");
  const rows = list ? [...list.querySelectorAll("[data-lights]")] : [];
  const index = rows.indexOf(event.target);
  const next = rows[{ ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: rows.length - 1 }[event.key]];
  if (!next) return;
  event.preventDefault();
  if (next !== rows[0]) next.tabIndex = -1;
  next.focus();
});

for (const type of ["pointerover", "focusin"]) {
  document.addEventListener(type, (event) => light(event.target));
}
document.addEventListener("focusout", () => light(null));
document.querySelectorAll("table, .sets").forEach(makeWalkable);
