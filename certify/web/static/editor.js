// The lists as rows of entries. Keys, buttons and dragging all turn into the same few edits.

import { isUsable, on, setUsable, updateEach } from "./dom.js";

const PIXELS_TO_START_DRAG = 5;
const TOOL_KEYS = { t: "tie", "=": "tie", Enter: "pair", " ": "pair", Delete: "remove", Backspace: "remove" };

/** `edit(kind, ...words)` sends one edit. Returns `show`, which puts in the server's rows. */
export function editor(box, tools, edit) {
  let names = [];
  // The table is one stop for the Tab key: this part of it.
  let selected = null;

  const partsOf = (scope) => [...scope.querySelectorAll("[data-owner]")];
  const named = (part) => [names[part.dataset.owner], names[part.dataset.entry]];
  const identity = (part) => JSON.stringify([part.tagName, ...named(part)]);

  function select(part) {
    selected?.classList.remove("selected");
    if (selected) selected.tabIndex = -1;
    selected = part;
    if (part) part.tabIndex = 0;
    for (const tool of tools.children) {
      setUsable(tool, part?.matches(tool.dataset.tool === "remove" ? ".chip" : "[data-entry]"));
    }
    part?.classList.add("selected");
  }

  function show(rows, newNames) {
    const [before, place] = selected ? [identity(selected), partsOf(box).indexOf(selected)] : [null, 1];
    const owner = selected && named(selected)[0];
    const focused = box.contains(document.activeElement);
    updateEach(box.querySelector("tbody"), rows);
    names = newNames;
    const parts = partsOf(box);
    const same = parts.find((part) => names[part.dataset.owner] === owner && identity(part) === before);
    select(same ?? parts.slice(0, place + 1).findLast((part) => part.matches(".chip")));
    if (focused) selected?.focus();
  }

  function use(tool) {
    const [owner, entry] = named(selected);
    if (entry === undefined) {
      if (tool === "remove") edit("remove", owner);
    } else if (tool === "before" || tool === "after") edit("step", owner, entry, tool);
    else edit(tool === "remove" ? "drop" : tool, owner, entry);
  }

  function neighbour(part, key) {
    const row = part.closest("tr");
    const [parts, all] = [partsOf(row), partsOf(box)];
    const other = { ArrowUp: row.previousElementSibling, ArrowDown: row.nextElementSibling }[key];
    if (other) {
      const theirs = partsOf(other);
      return part.matches("input") ? theirs.at(-1) : theirs[Math.min(parts.indexOf(part), theirs.length - 2)];
    }
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const caretMoves = part.matches("input") && part.selectionStart !== (step < 0 ? 0 : part.value.length);
    return step && !caretMoves ? all[all.indexOf(part) + step] : null;
  }

  on(box, "focusin", "[data-owner]", select);
  // Safari gives a button no focus when it is clicked.
  on(box, "click", ".chip", (chip) => chip.focus());
  on(tools, "click", "[data-tool]", (tool) => isUsable(tool) && use(tool.dataset.tool));
  on(box, "change", ".seats", (input) => {
    edit("seats", names[input.dataset.owner], input.value);
    // If the edit is refused, the old number still holds.
    input.value = input.defaultValue;
  });
  on(box, "keydown", "[data-owner]", (part, event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const moves = event.shiftKey ? { ArrowLeft: "before", ArrowRight: "after", T: "tie" } : {};
    const tool = part.matches(".chip") && { ...TOOL_KEYS, ...moves }[event.key];
    const next = !tool && neighbour(part, event.key);
    if (tool || next) event.preventDefault();
    if (tool) use(tool);
    if (next) {
      next.focus();
      next.select?.();
    }
  });
  on(box, "pointerdown", "[data-entry]", (chip, start) => {
    if (!start.button) drag(chip, start, (other, way) => edit("place", ...named(chip), named(other)[1], way));
  });
  return { show };
}

/** Follow the pointer, and call `drop` with the nearest entry: "before", "after" or "tie". */
function drag(chip, start, drop) {
  const entries = [...chip.closest("tr").querySelectorAll("[data-entry]")];
  const boxes = entries.map((entry) => entry.getBoundingClientRect());
  const listening = new AbortController();
  let target = null;

  function aim(event) {
    const [across, down] = [event.clientX - start.clientX, event.clientY - start.clientY];
    if (!chip.style.translate && Math.hypot(across, down) < PIXELS_TO_START_DRAG) return;
    chip.style.translate = `${across}px ${down}px`;
    const beyond = (low, value, high) => Math.max(low - value, 0, value - high);
    const distances = boxes.map((box) =>
      Math.hypot(beyond(box.left, event.clientX, box.right), 3 * beyond(box.top, event.clientY, box.bottom)),
    );
    const nearest = distances.indexOf(Math.min(...distances));
    const share = (event.clientX - boxes[nearest].left) / boxes[nearest].width;
    delete target?.dataset.drop;
    target = entries[nearest] === chip && !distances[nearest] ? null : entries[nearest];
    // Beside its own place, an entry leaves its tie.
    if (target === chip) target = chip.previousElementSibling ?? chip.nextElementSibling;
    if (target) target.dataset.drop = share < 0.25 ? "before" : share > 0.75 ? "after" : "tie";
  }

  function end(event) {
    listening.abort();
    chip.style.translate = "";
    if (target && event.type === "pointerup") drop(target, target.dataset.drop);
    delete target?.dataset.drop;
  }

  const options = { signal: listening.signal };
  addEventListener("pointermove", aim, options);
  addEventListener("pointerup", end, options);
  addEventListener("pointercancel", end, options);
}
