// Small helpers for the two benches. Names enter the page as text nodes only, never as markup.

const minus = (value) => `${value}`.replace("-", "−");
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const nameOf = (market, agent) => element("bdi", { className: "name" }, market.labels[agent]);

function showVerdict(bench, proved, headline, detail) {
  const verdict = bench.querySelector(".verdict");
  verdict.classList.toggle("proved", proved);
  verdict.replaceChildren(element("strong", {}, `${proved ? "✓" : "✗"} ${headline}`), detail);
}

function onActions(bench, actions) {
  for (const button of bench.querySelectorAll("[data-action]")) {
    button.addEventListener("click", actions[button.dataset.action]);
  }
}

function save(name, certificate) {
  const file = new Blob([`${JSON.stringify(certificate, null, 1)}\n`], { type: "application/json" });
  const link = element("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
