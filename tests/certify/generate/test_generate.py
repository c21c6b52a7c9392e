import networkx as nx
import numpy as np
import pytest

import combinatorial
from certify import InputError, Instance, Matching, verify
from certify.generate import FAMILIES, generate
from certify.generate.families import KNOWN_STRICT
from certify.verification.engines import profile_of
from certify.verification.flows import ask_flow
from tests.command import certify


def anatomy(family):
    return combinatorial.dissect(profile_of(generate(family, 200)[1]))


@pytest.mark.parametrize("family", KNOWN_STRICT)
@pytest.mark.parametrize("agents", [8, 9, 15, 42])
def test_the_verdict_is_the_promised_one(family, agents):
    promised = FAMILIES[family].popular
    assert verify(*generate(family, agents, 6, seed=agents), "matching").popular == promised
    tied = generate(family, agents, 6, seed=agents, ties=0.5)
    assert tied[0].has_ties
    assert not promised or verify(*tied).popular


def test_each_family_has_the_shape_that_names_it():
    assert len(verify(*generate("planted", 200)).certificate.dual.y) == 25
    blossoms = [len(step.nodes) for step in anatomy("nested").steps if step.kind == "blossom"]
    assert blossoms == list(range(3, 199, 2))
    grown = [step for step in anatomy("long-path").steps if step.kind == "grow"]
    assert sum(b.edge[0] == a.nodes[1] for a in grown for b in grown) == 98
    assert len(anatomy("huge-star").stars[0].leaves) == 99
    assert len(anatomy("unpopular-far").augmenting_path) > 190
    assert generate("complete", 30)[0].edge_count == 30 * 29 // 2
    assert verify(*generate("stable", 200)).stable
    assert nx.is_bipartite(nx.Graph(generate("two-sided", 200)[0].to_dict()))


def test_a_partner_is_tied_with_the_entry_above_it():
    instance, matching = generate("tied-partners", 200, 6)
    below_first = matching.arcs[matching.arcs > instance.indptr[:-1]]
    assert len(below_first) > 100
    assert (instance.ranks[below_first] == instance.ranks[below_first - 1]).all()
    assert verify(instance, matching).popular


@pytest.mark.parametrize("family", ["hospitals", "one-sided"])
@pytest.mark.parametrize(("ties", "lower_quotas"), [(0, 0), (0.4, 0), (0, 0.7), (0.4, 0.7)])
def test_markets_with_seats_are_popular(family, ties, lower_quotas):
    for seed in range(12):
        instance, matching = generate(family, 8 + 4 * seed, 4, seed, ties, 3, lower_quotas)
        assert ask_flow(matching, False).popular
    assert instance.one_sided == (family == "one-sided")
    assert instance.capacities.max() > 1
    assert (instance.has_ties, instance.lower_quotas.any()) == (ties > 0, lower_quotas > 0)
    assert not ask_flow(generate(f"random-{family}", 60, 4, 0, ties, 3)[1], False).popular


def test_some_hospital_matchings_are_popular_only_because_of_lower_quotas():
    instance, matching = generate("hospitals", 100, 6, seats=3, lower_quotas=0.5)
    assert ask_flow(matching, False).popular
    freed = Instance.from_arrays(
        instance.indptr, instance.neighbours, capacities=instance.capacities
    )
    assert not ask_flow(Matching.from_index_pairs(freed, matching.index_pairs), False).popular


def test_seats_set_the_number_of_hospitals():
    instance, _ = generate("hospitals", 2010, 5, seats=200)
    assert np.count_nonzero(instance.capacities > 100) == 10


def test_the_seed_decides_the_instance():
    first, again, other = (generate("planted", 40, seed=seed)[0].to_dict() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("big", 10), "unknown family"),
        (("planted", 3), "at least 8 agents"),
        (("planted", 10**12), "beyond the limit"),
        (("complete", 10**6), "beyond the limit"),
        (("planted", 10, 0), "the degree must be"),
        (("planted", 10, 3, 0, 0, 5), "has no seats"),
        (("hospitals", 10, 3, 0, 0, 0), "the seats must be"),
        (("hospitals", 10, 3, 0, 0, 2, 1.5), "lower quotas from 0 to 1"),
        (("hospitals", 10**12), "beyond the limit"),
    ],
)
def test_bad_requests(arguments, cause):
    with pytest.raises(InputError, match=cause):
        generate(*arguments)


@pytest.mark.parametrize("suffix", ["txt", "json"])
def test_the_command_writes_files_that_verify_reads(tmp_path, suffix):
    instance, matching = tmp_path / f"x.{suffix}", tmp_path / f"x.matching.{suffix}"
    assert certify("generate", "unpopular-far", "-n", 31, "-o", instance).code == 0
    assert certify("verify", instance, matching).code == 1
    clash = certify("generate", "-o", instance, "--matching", instance)
    assert (clash.code, "a file each" in clash.err) == (2, True)
