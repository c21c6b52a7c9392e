import pytest

from certify import InputError, allocate
from tests.certify.finding.cases import KINDS, QUOTA_KINDS, as_set, quota_case, random_case


def agrees_with_brute_force(case, seed):
    if not case.margins:
        with pytest.raises(InputError, match="the lower quotas cannot be met"):
            allocate(case.instance)
        return
    allocation, smallest = allocate(case.instance, seed), min(case.margins.values())
    assert case.margins[as_set(allocation.pairs)] == allocation.margin == smallest, case
    assert allocation.optimal, case
    assert not allocation.cut_short
    assert allocation.popular == allocation.largest == (smallest == 0), case
    most = max(len(pairs) for pairs, margin in case.margins.items() if margin == smallest)
    assert len(allocation.pairs) == most, case


@pytest.mark.parametrize("kind", KINDS + QUOTA_KINDS)
def test_the_margin_is_smallest_and_then_the_most_are_placed(kind):
    for seed in range(20):
        agrees_with_brute_force((random_case if kind in KINDS else quota_case)(kind, seed), seed)
