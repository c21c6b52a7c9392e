// The reader's own alpha and y. `onChange` gets the dual if it is feasible, and otherwise null.
// The dual must show that no rival leads by more than `rival` does, which starts as M itself.

class DualBench {
  static MOST_LISTED = 10;

  constructor(bench, market, onChange) {
    Object.assign(this, { bench, market, onChange, sets: [], rival: market.mates, proved: false });
    this.alphas = [...bench.querySelectorAll("[data-alpha]")];
    this.ticks = [...bench.querySelectorAll("[data-member]")];
    bench.addEventListener("input", () => this.update());
    onActions(bench, {
      add: () => this.addTickedSet(),
      save: () => save("dual.json", dualCertificate(market, this.read(), this.rival)),
      reset: () => this.load({ alpha: [], sets: [] }),
      answer: () => this.load(market.answer),
    });
    this.update();
  }

  load({ alpha, sets }) {
    this.alphas.forEach((input, agent) => (input.value = alpha[agent] ?? "0"));
    for (const { item } of this.sets.splice(0)) item.remove();
    for (const { members, y } of sets) this.addSet(members, y);
    this.update();
  }

  /** What was typed, in the form that `load` takes. */
  written() {
    const sets = this.sets.map(({ members, input }) => ({ members, y: input.value }));
    return { alpha: this.alphas.map((input) => input.value), sets };
  }

  aimAt(mates) {
    this.rival = mates;
    const dual = this.read();
    this.report(dual && evaluateDual(this.market, dual));
  }

  ticked() {
    return this.ticks.flatMap((tick, agent) => (tick.checked ? [agent] : []));
  }

  addTickedSet() {
    const { input } = this.addSet(this.ticked(), "2");
    for (const tick of this.ticks) tick.checked = false;
    input.focus();
    this.update();
  }

  addSet(members, y) {
    const input = element("input", { value: y, autocomplete: "off" });
    const names = members.flatMap((agent) => [", ", nameOf(this.market, agent)]).slice(1);
    const label = element("label", {}, "{", ...names, "} with ", element("var", {}, "y"), " = ", input);
    const remove = element("button", { type: "button" }, "Remove");
    const set = { members, input, item: element("li", {}, label, remove) };
    remove.addEventListener("click", () => {
      this.sets = this.sets.filter((other) => other !== set);
      set.item.remove();
      this.ticks[0].focus();
      this.update();
    });
    this.sets.push(set);
    this.bench.querySelector(".own-sets").append(set.item);
    return set;
  }

  /** Null while a field holds no number, or a y is negative. */
  read() {
    const numberIn = (input, isY) => {
      const value = Fraction.parse(input.value);
      const usable = value !== null && !(isY && value.isBelow(0));
      input.setAttribute("aria-invalid", !usable);
      return usable ? value : null;
    };
    const alpha = this.alphas.map((input) => numberIn(input, false));
    const sets = this.sets.map(({ members, input }) => ({ members, y: numberIn(input, true) }));
    return [...alpha, ...sets.map(({ y }) => y)].includes(null) ? null : { alpha, sets };
  }

  update() {
    const { bench } = this;
    const dual = this.read();
    const outcome = dual && evaluateDual(this.market, dual);
    const ticked = this.ticked().length;
    bench.querySelector("[data-action=add]").disabled = ticked < 3 || ticked % 2 === 0;
    bench.querySelector("[data-action=save]").disabled = !dual;
    this.report(outcome);
    this.list(outcome?.violated ?? []);
    setBadges(bench, (agent) => {
      const text = dual ? minus(dual.alpha[agent]) : "?";
      return text.length > 4 ? "…" : text;
    });
    this.drawSets();
    this.onChange(outcome && !outcome.violated.length ? { ...dual, ...outcome } : null);
  }

  report(outcome) {
    this.proved = false;
    if (!outcome) {
      const rule = "Write whole numbers, or fractions such as 1/2. No y may be below 0.";
      return showVerdict(this.bench, false, "A dashed field holds no usable number.", rule);
    }
    const cost = `The objective is ${minus(outcome.objective)}`;
    const broken = outcome.violated.length;
    if (broken) {
      const headline = `${counted(broken, "row")} of LP2 ${broken === 1 ? "is" : "are"} violated.`;
      return showVerdict(this.bench, false, headline, `${cost}.`);
    }
    const lead = Math.max(0, leadOf(this.market, this.rival));
    const [claim, goal] = lead
      ? [`The margin is ${lead}: no rival leads by more.`, `To prove a margin of ${lead}, it must be`]
      : ["A witness: M is popular.", "A witness needs it to be"];
    this.proved = outcome.objective.isBelow(lead + 1);
    const [headline, detail] = this.proved
      ? [claim, `${cost}, which is below ${lead + 1}, and every row holds.`]
      : ["Every row holds, but it costs too much.", `${cost}. ${goal} below ${lead + 1}.`];
    return showVerdict(this.bench, this.proved, headline, detail);
  }

  list(violated) {
    const items = violated.slice(0, DualBench.MOST_LISTED).map(({ u, v, terms, cover, weight }) => {
      const [first, second] = [u, v].map((agent) => nameOf(this.market, agent));
      const written = terms.map((term, i) => (i && term.isBelow(0) ? `(${minus(term)})` : minus(term)));
      const sum = u === v ? "" : `${written.join(" + ")} = `;
      const place = u === v ? ["loop at ", first] : [first, "–", second];
      const item = element("li", {}, ...place, `: ${sum}${minus(cover)} < ${minus(weight)}`);
      item.dataset.lights = `${edgeKey(u, v)} v${u} v${v}`;
      return item;
    });
    const hidden = violated.length - items.length;
    const list = this.bench.querySelector(".violations");
    list.replaceChildren(...items, ...(hidden ? [element("li", {}, `and ${hidden} more`)] : []));
    makeWalkable(list);
    markOnly(this.bench, ".line", "marked", violated.map(({ u, v }) => edgeKey(u, v)));
  }

  /** Each member gets a halo, and the halos are joined along the edges inside the set. */
  drawSets() {
    const figure = this.bench.querySelector(".canvas svg");
    const path = (name, width, d) => {
      const made = document.createElementNS(figure.namespaceURI, "path");
      for (const entry of Object.entries({ class: name, "stroke-width": width, d })) {
        made.setAttribute(...entry);
      }
      return made;
    };
    const spine = (agent) => {
      const box = figure.querySelector(`.node[data-key=v${agent}] rect`);
      const [x, y, width, height] = ["x", "y", "width", "height"].map((k) => box[k].baseVal.value);
      return `M${x + height / 2} ${y + height / 2}h${width - height}`;
    };
    const corridor = (u, v) =>
      figure.querySelector(`.line[data-key=${edgeKey(u, v)}]:not(.quiet) path`)?.getAttribute("d");
    const outlines = this.sets.flatMap(({ members }) => {
      const halos = members.map(spine).join("");
      const corridors = members.flatMap((u) => members.map((v) => (u < v ? corridor(u, v) : ""))).join("");
      return [
        path("rim", 52, halos),
        path("rim corridor", 24, corridors),
        path("wash", 49, halos),
        path("wash corridor", 21, corridors),
      ];
    });
    figure.querySelector(".bubbles").replaceChildren(...outlines);
  }
}
