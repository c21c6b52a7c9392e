// The reader's own rival. It is a matching at all times: a new pair breaks those in its way.

class RivalBench {
  constructor(bench, market, onChange = () => {}) {
    Object.assign(this, { bench, market, onChange, chosen: null, dual: null, browsing: null });
    this.selects = [...bench.querySelectorAll("select")];
    this.selects.forEach((select, voter) => {
      const options = this.neighbours(voter).map((other) => new Option(market.labels[other], other));
      select.append(new Option("(single)", SINGLE), ...options);
      select.addEventListener("change", () => this.select(voter, Number(select.value)));
    });
    bench.querySelector(".canvas").addEventListener("click", (event) => {
      const key = event.target.closest("[data-key]")?.dataset.key;
      if (key) this.click(...key.slice(1).split("-").map(Number));
    });
    onActions(bench, {
      save: () => save("rival.json", rivalCertificate(market, this.mates)),
      reset: () => this.load(market.mates),
      answer: () => this.load(market.answer.mates),
    });
    this.load(market.mates);
  }

  load(mates) {
    this.mates = [...mates];
    this.browsing = null;
    this.update();
  }

  compareWith(dual) {
    this.dual = dual;
    this.update();
  }

  neighbours(agent) {
    return this.market.edges.flatMap(([u, v]) => (u === agent ? [v] : v === agent ? [u] : []));
  }

  /** The arrow keys select each option on their way, and must not break all of those pairs. */
  select(voter, other) {
    if (this.browsing?.voter !== voter) this.browsing = { voter, mates: this.mates };
    this.mates = [...this.browsing.mates];
    this.join(voter, other);
  }

  /** A click on an edge gives both ends; one on an agent waits for a second. */
  click(agent, other = this.chosen) {
    if (other === null || !this.neighbours(agent).includes(other)) {
      this.chosen = other === agent ? null : agent;
      return this.update();
    }
    this.chosen = this.browsing = null;
    const [u, v] = [Math.min(agent, other), Math.max(agent, other)];
    return this.join(u, this.mates[u] === v ? SINGLE : v);
  }

  join(voter, other) {
    const { mates, market } = this;
    const leave = (agent) => {
      if (mates[agent] !== SINGLE) mates[mates[agent]] = SINGLE;
      mates[agent] = SINGLE;
    };
    leave(voter);
    if (other !== SINGLE && market.seats[other] > 0) {
      const holders = mates.flatMap((mate, agent) => (mate === other ? [agent] : []));
      if (holders.length >= market.seats[other]) leave(holders.at(-1));
      mates[voter] = other;
      if (other < market.voters) mates[other] = voter;
    }
    this.update();
  }

  update() {
    const { bench, market, mates } = this;
    const votes = ballotOf(market, mates);
    const [gains, losses] = [1, -1].map((side) => votes.filter((vote) => vote === side).length);
    const lead = gains - losses;
    const outcome = lead > 0 ? "wins: M is not popular" : lead < 0 ? "loses" : "only draws";
    const count = `${counted(gains, "vote")} for it and ${losses} against: a lead of ${minus(lead)}.`;
    showVerdict(bench, lead > 0, `Your rival ${outcome}.`, count);
    this.selects.forEach((select, voter) => (select.value = mates[voter]));
    markOnly(bench, ".line", "marked", pairsOf(mates).map((ends) => edgeKey(...ends)));
    markOnly(bench, ".node", "chosen", [`v${this.chosen}`]);
    setBadges(bench, (agent) => ({ 1: "+1", "-1": "−1" })[votes[agent]]);
    bench.querySelector(".bound").textContent = this.dual
      ? `Weak duality with your dual: lead ${minus(lead)} ≤ covers of its edges and loops ` +
        `${minus(coverOf(market, this.dual, mates))} ≤ objective ${minus(this.dual.objective)}.`
      : "Once your dual violates no row, its bound on this rival appears here.";
    this.onChange(mates);
  }
}
