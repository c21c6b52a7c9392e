// Files stay in this tab, and travel to the server with each request. It keeps none of them.

import { byId, on, withText } from "./dom.js";
import { ask, save } from "./server.js";

const page = byId("own-files");
const [options, run] = [byId("options"), byId("run")];
// By role: the name, the size, and the content in base 64.
const files = {};
let [job, downloads] = [null, []];

const fields = () => [...options.elements].filter((field) => field.name);
const valueOf = (field) => (field.type === "checkbox" ? field.checked : field.value.trim());
const problem = (text) => withText("p", text, { className: "problem", role: "alert" });

function setValue(field, value) {
  field[field.type === "checkbox" ? "checked" : "value"] = value;
  // An offered reading must be applied whole, also with a value that the menu lacks.
  if (field.add && field.value !== `${value}`) field.add(new Option(value, value, false, true));
}

/** One job at a time. Starting another ends it, since its answer would be about other input. */
async function start(task, extra, onProgress) {
  job?.abort();
  const mine = (job = Object.assign(new AbortController(), { id: crypto.randomUUID() }));
  const chosen = Object.fromEntries(fields().filter(valueOf).map((field) => [field.name, valueOf(field)]));
  const request = { files, options: chosen, ...extra };
  page.setAttribute("aria-busy", true);
  const answer = await ask(`own_files/${task}?job=${mine.id}`, request, { signal: mine.signal, onProgress });
  if (job !== mine) return null;
  job = null;
  page.setAttribute("aria-busy", false);
  return answer;
}

async function read() {
  job?.abort();
  showOptions();
  for (const id of ["outcome", "reading"]) byId(id).replaceChildren();
  byId("decide").hidden = byId("working").hidden = true;
  byId("check").hidden = !Object.keys(files).length;
  byId("reading-state").textContent = "";
  if (Object.values(files).reduce((sum, file) => sum + file.size, 0) > page.dataset.mostBytes) {
    return byId("reading").append(problem(page.dataset.tooLarge));
  }
  byId("reading-state").textContent = files.instance ? "Reading…" : "Add the file with the lists.";
  const answer = files.instance && (await start("read"));
  if (!answer) return;
  byId("reading-state").textContent = "";
  if (answer.error) return byId("reading").append(problem(answer.error));
  byId("reading").innerHTML = answer.html;
  byId("decide").hidden = !answer.ready;
  run.elements.verify.hidden = !files.matching;
}

function showOptions() {
  const buttons = fields().filter(valueOf).map((field) => {
    const flag = `--${field.name.replaceAll("_", "-")} ${field.type === "checkbox" ? "" : valueOf(field)}`;
    const onclick = () => choose({ [field.name]: "" });
    return withText("button", `${flag} ✕`, { type: "button", ariaLabel: `Remove ${flag}`, onclick });
  });
  byId("chosen-options").replaceChildren(...(buttons.length ? ["Read with", ...buttons] : []));
}

function choose(values) {
  for (const [name, value] of Object.entries(values)) setValue(options.elements[name], value);
  byId("reading").focus({ preventScroll: true });
  read();
}

function contentOf(file) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1));
    reader.onerror = () => resolve("unreadable!");
    reader.readAsDataURL(file);
  });
}

async function fill(slot, file) {
  const { role } = slot.dataset;
  // What was said about one file of lists may misread the next, unless that is its correction.
  if (role === "instance" && file?.name !== files.instance?.name) options.reset();
  if (file) {
    const data = file.size && file.size <= page.dataset.mostBytes ? await contentOf(file) : "";
    files[role] = { name: file.name, size: file.size, data };
  } else delete files[role];
  slot.querySelector(".chosen").textContent = file?.name ?? "";
  slot.querySelector("button").hidden = !file;
  // So that choosing the same file again, after a correction, counts as a change.
  slot.querySelector("input").value = "";
  read();
}

async function decide(task) {
  const [seed, seconds] = [run.elements.seed.valueAsNumber, run.elements.seconds.valueAsNumber];
  const [bar, began] = [page.querySelector("progress"), performance.now()];
  let doing = "starting";
  const tick = () => {
    const used = (performance.now() - began) / 1000;
    if (task === "allocate") Object.assign(bar, { max: seconds, value: used });
    byId("clock").textContent = `${Math.floor(used)} s`;
    if (byId("progress").textContent !== doing) byId("progress").textContent = doing;
  };
  const clock = setInterval(tick, 200);
  bar.removeAttribute("value");
  tick();
  byId("outcome").replaceChildren();
  byId("working").hidden = false;
  byId("stop").hidden = task !== "allocate";
  byId("working").scrollIntoView({ block: "nearest" });
  const answer = await start(task, { seed, seconds }, (text) => (doing = text));
  clearInterval(clock);
  if (!answer) return;
  byId("working").hidden = true;
  if (answer.error) byId("outcome").append(problem(answer.error));
  else [byId("outcome").innerHTML, downloads] = [answer.html, answer.downloads];
  byId("outcome").focus();
}

on(page, "change", ".slot", (slot, { target }) => target.files.length && fill(slot, target.files[0]));
on(page, "click", ".slot button", (button) => {
  button.closest(".slot").querySelector("input").focus();
  fill(button.closest(".slot"), null);
});
on(page, "dragover", ".slot", (slot) => slot.classList.add("over"));
on(page, "dragleave", ".slot", (slot) => slot.classList.remove("over"));
addEventListener("drop", (event) => {
  const dropped = event.dataTransfer.files;
  if (!dropped.length) return;
  event.preventDefault();
  const slot = event.target.closest(".slot") ?? (files.instance ? null : page.querySelector(".slot"));
  slot?.classList.remove("over");
  // Which file is which is the user's to say, and not ours to guess.
  byId("one-by-one").hidden = slot && dropped.length === 1;
  if (byId("one-by-one").hidden) fill(slot, dropped[0]);
});
on(page, "click", "[data-options]", (button) => choose(JSON.parse(button.dataset.options)));
on(page, "click", "[data-download]", (button) => save(downloads.find((file) => file.name === button.dataset.download)));
options.addEventListener("change", read);
options.addEventListener("submit", (event) => event.preventDefault());
run.addEventListener("submit", (event) => {
  event.preventDefault();
  decide(event.submitter.name);
});
byId("stop").addEventListener("click", () => job && ask(`stop/${job.id}`, {}));
byId("cancel").addEventListener("click", () => {
  job?.abort();
  byId("working").hidden = true;
  byId("outcome").replaceChildren(withText("p", "Cancelled. Nothing was kept.", { className: "muted" }));
  run.elements.allocate.focus();
});
