// LP2 and the vote in exact arithmetic, by the rules of `certify check`. No part of the page is
// touched here. In `market`, an edge is [u, v, vote of u, vote of v], and a mate of -1 is single.

const SINGLE = -1;

class Fraction {
  constructor(top, bottom = 1n) {
    let [a, b] = [BigInt(top), BigInt(bottom)];
    while (b) [a, b] = [b, a % b];
    const common = a < 0n ? -a : a;
    this.top = BigInt(top) / common;
    this.bottom = BigInt(bottom) / common;
  }

  /** Null for what a certificate could not hold. An empty field is 0. */
  static parse(text) {
    const written = text.trim().replace("−", "-") || "0";
    const parts = /^([+-]?[0-9]{1,100})(?:\/(?!0+$)([0-9]{1,100}))?$/.exec(written);
    return parts && new Fraction(BigInt(parts[1]), BigInt(parts[2] ?? 1));
  }

  static sum(terms) {
    const add = (p, q) => new Fraction(p.top * q.bottom + q.top * p.bottom, p.bottom * q.bottom);
    return terms.reduce(add, new Fraction(0));
  }

  times(integer) {
    return new Fraction(this.top * BigInt(integer), this.bottom);
  }

  isBelow(integer) {
    return this.top < BigInt(integer) * this.bottom;
  }

  toString() {
    return this.bottom === 1n ? `${this.top}` : `${this.top}/${this.bottom}`;
  }

  toJSON() {
    const small = this.bottom === 1n && Number.isSafeInteger(Number(this.top));
    return small ? Number(this.top) : this.toString();
  }
}

const loopWeight = (market, agent) => (market.mates[agent] === SINGLE ? 0 : -1);

/** The row of an edge, or of a loop if u and v are the same. */
function rowOf(dual, u, v, weight) {
  const shared = dual.sets.filter(({ members }) => members.includes(u) && members.includes(v));
  const terms = u === v ? [dual.alpha[u]] : [dual.alpha[u], dual.alpha[v], ...shared.map((z) => z.y)];
  return { u, v, weight, terms, cover: Fraction.sum(terms) };
}

/** `dual` holds `alpha` per agent and `sets` of an odd number of `members`, each with y >= 0. */
function evaluateDual(market, dual) {
  const rows = [
    ...market.edges.map(([u, v, first, second]) => rowOf(dual, u, v, first + second)),
    ...market.mates.map((_, v) => rowOf(dual, v, v, loopWeight(market, v))),
  ];
  const violated = rows.filter((row) => row.cover.isBelow(row.weight));
  const objective = Fraction.sum([
    ...dual.alpha.map((alpha, v) => alpha.times(market.seats[v])),
    ...dual.sets.map(({ members, y }) => y.times((members.length - 1) / 2)),
  ]);
  return { violated, objective };
}

/** Each agent's vote on the matching `mates`, in which items have no mate. */
function ballotOf(market, mates) {
  const votes = mates.map((_, agent) => loopWeight(market, agent));
  for (const [u, v, first, second] of market.edges) {
    if (mates[u] === v) [votes[u], votes[v]] = [first, second];
  }
  return votes;
}

const leadOf = (market, mates) => ballotOf(market, mates).reduce((sum, vote) => sum + vote, 0);

const pairsOf = (mates) => mates.flatMap((mate, agent) => (mate > agent ? [[agent, mate]] : []));

/** The sum of the covers of a matching's edges and loops; an item has a loop per empty seat. */
function coverOf(market, dual, mates) {
  const free = [...market.seats];
  for (const agent of pairsOf(mates).flat()) free[agent] -= 1;
  return Fraction.sum([
    ...pairsOf(mates).map(([u, v]) => rowOf(dual, u, v, 0).cover),
    ...dual.alpha.map((alpha, agent) => alpha.times(free[agent])),
  ]);
}

/** If the rival `mates` wins, the claim is that its lead is the margin; else that M is popular. */
function dualCertificate(market, dual, mates) {
  const [named, margin] = [(agent) => market.names[agent], leadOf(market, mates)];
  return {
    ...market.header,
    ...(margin > 0 ? { ...rivalCertificate(market, mates), margin } : { verdict: "popular" }),
    alpha: Object.fromEntries(dual.alpha.map((alpha, agent) => [named(agent), alpha])),
    odd_sets: dual.sets.map(({ members, y }) => ({ agents: members.map(named), y })),
  };
}

function rivalCertificate(market, mates) {
  const rival = pairsOf(mates).map((ends) => ends.map((agent) => market.names[agent]));
  return { ...market.header, verdict: "not-popular", rival };
}
