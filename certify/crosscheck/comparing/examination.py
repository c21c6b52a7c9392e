"""Put one case through every comparison that applies to it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from certify.crosscheck.cases.case import Case, Pair
from certify.crosscheck.comparing import claims, comparisons
from certify.crosscheck.comparing.bundle import Bundle
from certify.crosscheck.comparing.reach import reached
from certify.crosscheck.comparing.trial import MOST_AGENTS_FOR_BRUTE_FORCE, Trial
from certify.verification.engines import lp_package

with lp_package():
    import lp


@dataclass(frozen=True)
class Comparison:
    summary: str
    run: Callable[[Trial], None]
    applies: Callable[[Trial], bool] = lambda _: True
    # Whether `--thin` leaves it out of most cases.
    costly: bool = False


@dataclass(frozen=True)
class Fault:
    # The name of a comparison, with "-crash" if it raised; or what a user's engine did wrong.
    kind: str
    message: str
    # What else it takes to see the fault: a changed case, or a user's certificate.
    variant: Case | None = None
    certificate: object = None
    # For a finder: its pairs, and ours if they do better. `certificate` is then our proof about
    # the last of these, and `words` spell it out.
    answer: list[Pair] | None = None
    better: list[Pair] | None = None
    words: tuple[str, ...] = ()


# The keys of the totals that a case adds 1 to, and the first comparison that fails on it.
Examined = tuple[set[str], Fault | None]


def examine_all(trials: Sequence[Trial], costly: Sequence[bool]) -> list[Examined]:
    """Each comparison runs on all cases before the next one starts.

    Small cases spend their time on fetching code, which this order keeps in the processor's cache.
    """
    keys: list[set[str]] = [set() for _ in trials]
    faults: list[Fault | None] = [None] * len(trials)
    together = [t for t in trials if t.fast and not (t.quotas or t.instance.one_sided)]
    bundle = Bundle([trial.market for trial in together])
    for place, trial in enumerate(together):
        trial.bundled = bundle, place
    for stage in ("optimum", "answers"):
        for trial in (trial for trial in trials if stage == "answers" or not trial.quotas):
            # An engine that fails here fails again in the first comparison, which reports it.
            with suppress(Exception):
                getattr(trial, stage)
    for name, comparison in COMPARISONS.items():
        for i, trial in enumerate(trials):
            wanted = faults[i] is None and (costly[i] or not comparison.costly)
            if wanted and comparison.applies(trial):
                keys[i].add(f"compared/{name}")
                faults[i] = compare(name, trial)
    for trial, own, fault in zip(trials, keys, faults, strict=True):
        if fault is None:
            own.add("verdict/popular" if trial.popular else "verdict/not-popular")
            own.update((f"engine/{name}" for name in trial.answers), trial.met, reached(trial))
    return list(zip(keys, faults, strict=True))


def compare(name: str, trial: Trial) -> Fault | None:
    try:
        if COMPARISONS[name].applies(trial):
            COMPARISONS[name].run(trial)
    except comparisons.DisagreementError as error:
        return Fault(name, str(error), error.variant)
    except Exception as error:
        return Fault(f"{name}-crash", f"{type(error).__name__}: {error}")
    return None


def _has_witness(trial: Trial) -> bool:
    return trial.strict and trial.popular


def _has_margin(trial: Trial) -> bool:
    return trial.margin is not None


# The first runs the engines, so that the conditions of the others cannot fail.
COMPARISONS = {
    "verdicts": Comparison("all engines that apply give one verdict", comparisons.three_engines),
    "margins": Comparison("all engines that work it out give one margin", comparisons.margins),
    "planted": Comparison(
        "a matching built around a witness is found popular",
        comparisons.planted_verdict,
        lambda trial: trial.case.witness is not None,
    ),
    "brute-force": Comparison(
        f"the margin is that of brute force (up to {MOST_AGENTS_FOR_BRUTE_FORCE} agents)",
        comparisons.brute_force,
        lambda trial: trial.small,
    ),
    "both-checkers": Comparison(
        "both checkers accept the default engine's certificate", comparisons.default_certificate
    ),
    "tags": Comparison(
        "the labels carry a tag where brute force finds no plain dual",
        comparisons.tags_where_needed,
        lambda trial: trial.quotas and trial.small and trial.popular,
    ),
    "witness-in-lp2": Comparison(
        "engine 1's witness is feasible in the LP2 model, with objective 0",
        comparisons.witness_in_lp2,
        _has_witness,
    ),
    "fractional": Comparison(
        "the fractional LP, odd components of X ∩ D and structures a) and b) in G_M agree",
        comparisons.fractional_theorem,
        _has_witness,
    ),
    "claims": Comparison(
        "three engines agree on dominant, among-largest and the factor, and both checkers accept "
        "engine 1's proofs",
        claims.claims_of_engines,
        lambda trial: trial.compares_claims,
    ),
    "claims-brute-force": Comparison(
        f"the three claims are those of brute force (up to {MOST_AGENTS_FOR_BRUTE_FORCE} agents)",
        claims.claims_by_brute_force,
        lambda trial: trial.compares_claims and trial.small,
    ),
    "claim-proofs": Comparison(
        "both checkers accept engine 3's proofs of the claims",
        claims.claim_certificates,
        lambda trial: trial.compares_claims,
        costly=True,
    ),
    "margin-proofs": Comparison(
        "both checkers accept the duals and the best rivals of the other engines",
        comparisons.margin_certificates,
        costly=True,
    ),
    "explicit": Comparison(
        "explicit LP1, explicit LP2 and cutting planes have one optimum, whole and fractional",
        comparisons.explicit_models,
        lambda trial: not trial.quotas and lp.fits_explicit(trial.market),
        costly=True,
    ),
    "back-ends": Comparison(
        "networkx and rustworkx give one margin (where no item has several seats)",
        comparisons.back_ends,
        lambda trial: not trial.quotas and bool((trial.instance.capacities <= 1).all()),
        costly=True,
    ),
    "other-paths": Comparison(
        "other augmenting paths lift to structures and rivals that both checkers accept",
        comparisons.other_paths,
        lambda trial: trial.strict and not trial.popular,
        costly=True,
    ),
    "renaming": Comparison(
        "renaming the agents changes nothing", comparisons.renaming, _has_margin, costly=True
    ),
    "reordering": Comparison(
        "reordering lists between the partners changes nothing",
        comparisons.reordering,
        _has_margin,
        costly=True,
    ),
    "union": Comparison(
        "margins add up in a disjoint union", comparisons.disjoint_union, _has_margin, costly=True
    ),
}
