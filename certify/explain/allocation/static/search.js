// Search and unfold the long tables. A row with the class "off" is hidden on a screen, but printed.
const MOST_FOUND = 150;
const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

for (const body of document.querySelectorAll("tbody[id]")) {
  const control = (tag) => document.querySelector(`${tag}[aria-controls="${body.id}"]`);
  const input = control("input"), button = control("button");
  const rows = [...body.rows];
  const folded = rows.filter((row) => !row.classList.contains("off")).length;
  let texts;

  function show(all) {
    const terms = plain(input?.value ?? "").split(/\s+/).filter(Boolean);
    let found = rows;
    if (terms.length) {
      texts ??= rows.map((row) => plain([...row.cells].map((cell) => cell.textContent).join("\n")));
      // "Project 1" means those words together, if any row has them so.
      found = rows.filter((_, i) => texts[i].includes(terms.join(" ")));
      if (!found.length) found = rows.filter((_, i) => terms.every((term) => texts[i].includes(term)));
    }
    const shown = new Set(all || !button ? found : found.slice(0, terms.length ? MOST_FOUND : folded));
    for (const row of rows) row.classList.toggle("off", !shown.has(row));
    const count = found.length.toLocaleString("en");
    if (button) {
      button.hidden = shown.size === found.length;
      button.textContent = `Show all ${count}`;
    }
    if (input) {
      const text = terms.length ? `${count} of ${rows.length.toLocaleString("en")} found` : "";
      input.closest(".search").querySelector("output").value = text;
    }
  }

  input?.addEventListener("input", () => show(false));
  button?.addEventListener("click", () => show(true));
}
