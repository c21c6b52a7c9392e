// The playground's state, its history and its link. Every change goes to the server, in order.

import { byId, isUsable, on, setUsable, update, withText } from "./dom.js";
import { editor } from "./editor.js";
import { ask, save } from "./server.js";

// Only a wait that can be noticed is shown.
const SLOW_MILLISECONDS = 400;
const page = byId("playground");
const examples = [...page.querySelectorAll("[data-example]")];
const [past, future] = [[], []];
let state = null;
let shown = { names: [], rival: null };
let [queue, waiting] = [Promise.resolve(), 0];
// Keystrokes in a row are one step to undo, and only the newest text is worth drawing.
let [typing, typed] = [false, 0];
let firstEnd = null;

const edit = (...words) => enqueue(() => change("draw", { state, edit: words }));
const lists = editor(byId("editor"), byId("tools"), edit);

/** With the market of a link, or else with the last one. */
export function showPlayground(fragment) {
  if (fragment.includes("lists=")) enqueue(() => open(fragment));
  else enqueue(() => (state ? writeLink() : start(examples[1])));
}

function enqueue(step) {
  page.setAttribute("aria-busy", ++waiting > 0);
  const timer = setTimeout(() => page.classList.add("slow"), SLOW_MILLISECONDS);
  queue = queue
    .then(step)
    .catch(reportError)
    .finally(() => {
      clearTimeout(timer);
      page.setAttribute("aria-busy", --waiting > 0);
      if (!waiting) page.classList.remove("slow");
    });
}

/** An edit that is refused changes nothing. A new `text` is kept even if it cannot be read. */
async function change(task, request, { text = false, remember = true, keystroke = false } = {}) {
  let begun = false;
  const onProgress = (_, board) => {
    if (board) showBoard(board);
    begun ||= Boolean(board);
  };
  const answer = await ask(`playground/${task}`, request, { onProgress });
  showProblem(answer.error);
  if (answer.error && !text) return begun && showNoVerdict();
  const next = answer.state ?? request.state;
  if (remember && state && !(typing && keystroke) && JSON.stringify(next) !== JSON.stringify(state)) {
    past.push(state);
    future.length = 0;
  }
  [state, typing] = [next, keystroke];
  if (!keystroke) byId("text").value = state.lists;
  setUsable(byId("undo"), past.length);
  setUsable(byId("redo"), future.length);
  writeLink();
  if (answer.error) showNoVerdict();
  else showRest(answer);
}

/** The verdict, the figure and the lists arrive ahead of the sections, and are drawn meanwhile. */
function showBoard(board) {
  if (JSON.stringify(shown.names) !== JSON.stringify(board.names)) {
    byId("names").replaceChildren(...board.names.map((name) => new Option(name)));
  }
  [shown, firstEnd] = [board, null];
  page.classList.remove("unread");
  keepingPlace(() => {
    for (const id of ["verdict", "figure"]) update(byId(id), board[id]);
  });
  showGlance();
  lists.show(board.editor, board.names);
}

function showRest(answer) {
  shown = answer;
  keepingPlace(() => update(byId("sections"), answer.sections));
  byId("notes").replaceChildren(...answer.notes.map((note) => withText("p", note, { className: "warning" })));
  if (answer.none) {
    const onclick = () => save(answer.none);
    byId("notes").append(withText("button", "Download the proof that none exists", { onclick }));
  }
  byId("sections").querySelectorAll("table").forEach(makeWalkable);
  setUsable(byId("take-rival"), answer.rival);
}

/** Whoever reads a later section stays at it, although those above it change their length. */
function keepingPlace(replace) {
  const sections = byId("sections").children;
  const before = [...sections].map((section) => [section.id, section.getBoundingClientRect()]);
  const index = before.findLastIndex(([, box]) => box.top < innerHeight / 2);
  replace();
  if (index < 0) return;
  const [id, box] = before[index];
  const section = byId(id) ?? sections[index] ?? byId("sections");
  section.style.contentVisibility = "visible";
  scrollBy(0, section.getBoundingClientRect().top - box.top);
}

function showGlance() {
  const verdict = byId("verdict").querySelector("em");
  byId("glance").textContent = verdict?.textContent ?? "no verdict";
  byId("glance").className = `pill ${verdict ? { yes: "tight", no: "broken" }[verdict.className] : ""}`;
}

/** The last verdict was about other lists, and must not stay beside these. */
function showNoVerdict() {
  page.classList.add("unread");
  byId("verdict").replaceChildren(withText("h2", "No verdict"), withText("p", "See the note at the lists."));
  for (const id of ["sections", "notes"]) byId(id).replaceChildren();
  showGlance();
  shown.rival = null;
  setUsable(byId("take-rival"), false);
  byId("as-text").open = true;
}

function showProblem(text) {
  Object.assign(byId("problem"), { textContent: text ?? "", hidden: !text });
  if (text && document.activeElement !== byId("text")) byId("problem").scrollIntoView({ block: "nearest" });
}

function showHint(example) {
  for (const other of examples) other.setAttribute("aria-pressed", other === example);
  byId("hint").textContent = example?.dataset.hint ?? byId("hint").dataset.general;
}

function start(example) {
  showHint(example);
  return change("draw", { state: JSON.parse(example.dataset.example) }, { text: true });
}

function writeLink() {
  if (page.hidden) return;
  const { lists, pairs, places } = state;
  const parts = new URLSearchParams({ lists, pairs: JSON.stringify(pairs), places: JSON.stringify(places) });
  history.replaceState(null, "", `#${parts}`);
}

async function open(link) {
  const parts = new URLSearchParams(link.slice(link.indexOf("#") + 1));
  let linked;
  try {
    linked = { lists: parts.get("lists").toString(), pairs: JSON.parse(parts.get("pairs") ?? "[]") };
    linked.places = JSON.parse(parts.get("places") ?? "{}");
  } catch {
    if (!state) await start(examples[1]);
    return showProblem("That link is cut off, or holds no market.");
  }
  showHint(examples.find((example) => JSON.parse(example.dataset.example).lists === linked.lists));
  return change("draw", { state: linked }, { text: true });
}

function travel(from, to) {
  if (!from.length) return;
  to.push(state);
  showHint(null);
  return change("draw", { state: from.pop() }, { text: true, remember: false });
}

const redrawWith = (changes) => change("draw", { state: { ...state, ...changes } });
const actions = {
  undo: () => travel(past, future),
  redo: () => travel(future, past),
  find: () => change("find", { state }),
  "take-rival": () => shown.rival && redrawWith({ pairs: shown.rival }),
  unpair: () => redrawWith({ pairs: [] }),
  rearrange: () => redrawWith({ places: {} }),
};
for (const [id, action] of Object.entries(actions)) {
  byId(id).addEventListener("click", () => isUsable(byId(id)) && enqueue(action));
}

on(page, "click", "[data-example]", (example) => enqueue(() => start(example)));
on(page, "click", "[data-save]", (button) =>
  enqueue(async () => {
    const file = await ask("playground/save", { state, name: button.dataset.save });
    showProblem(file.error);
    if (!file.error) save(file);
  }),
);
on(byId("figure"), "click", ".canvas .line", (line) => {
  edit("pair", ...line.dataset.key.slice(1).split("-").map((agent) => shown.names[agent]));
});
on(byId("figure"), "click", ".node", (node) => {
  const ends = [firstEnd, node];
  firstEnd?.classList.remove("chosen");
  firstEnd = firstEnd ? null : node;
  firstEnd?.classList.add("chosen");
  if (ends[0] && ends[0] !== node) edit("pair", ...ends.map((end) => shown.names[end.dataset.key.slice(1)]));
});

byId("text").addEventListener("input", ({ target: { value } }) => {
  const number = ++typed;
  enqueue(() => {
    if (number === typed) return change("draw", { state: { ...state, lists: value } }, { text: true, keystroke: true });
  });
});
byId("add").addEventListener("submit", (event) => {
  event.preventDefault();
  const { owner, entry } = event.target.elements;
  edit("add", owner.value.trim(), entry.value.trim());
  entry.value = "";
});
byId("open-link").addEventListener("click", () => {
  const link = prompt("Paste a link to a market, from any run of certify serve:");
  if (link) enqueue(() => open(link));
});
document.addEventListener("keydown", (event) => {
  // A text field has its own undo.
  if (page.hidden || !(event.ctrlKey || event.metaKey) || event.target.matches("input, textarea")) return;
  const action = { z: event.shiftKey ? actions.redo : actions.undo, y: actions.redo }[event.key.toLowerCase()];
  if (action) {
    event.preventDefault();
    enqueue(action);
  }
});
