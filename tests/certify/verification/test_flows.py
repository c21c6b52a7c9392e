import pytest

import certify
from certify.checker import check_certificate
from certify.verification.flows import ask_flow, ask_programs
from lp.quotas import split

pytestmark = pytest.mark.parametrize("ask", [ask_flow, ask_programs])


def hospitals(copies, without=()):
    lists, pairs = {}, []
    for r, s, g, h in ([f"{name}{k}" for name in "rsgh"] for k in range(copies)):
        lists |= {r: [g, h], s: [g, h], g: [r, s], h: [r, s]}
        pairs += [(r, h), (s, g)]
    instance = certify.Instance(lists, capacities={f"h{k}": 2 for k in range(copies)})
    return certify.Matching(instance, [pair for pair in pairs if pair not in without])


def test_an_empty_seat_does_not_make_a_popular_matching_lose(ask):
    answer = ask(hospitals(2), False)
    assert (answer.popular, answer.margin, answer.certificate) == (True, 0, None)


def test_the_rival_passes_the_checker_and_leads_by_the_margin(ask):
    matching = hospitals(3, without=[("r0", "h0")])
    answer = ask(matching, True)
    report = check_certificate(matching, answer.certificate)
    assert report.valid
    assert (answer.popular, answer.margin, report.rival_lead) == (False, 2, 2)
    assert ask(matching, False).margin is None


def test_an_unsettled_margin_comes_as_bounds(ask, monkeypatch):
    monkeypatch.setattr(split, "MAX_CASES", 0)
    answer = ask(hospitals(3, without=[("r0", "h0")]), True)
    assert (answer.margin, answer.margin_bounds) == (None, (2, 4))


def test_a_lower_quota_rules_out_a_rival(ask):
    for lower, popular in ((0, False), (1, True)):
        instance = certify.Instance({"a": ["x", "y"]}, one_sided=True, lower_quotas={"y": lower})
        assert ask(certify.Matching(instance, [("a", "y")]), True).popular is popular
