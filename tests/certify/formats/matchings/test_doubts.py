"""Cells beside the pairs that put them in doubt."""

import pytest

from certify import InputWarning


@pytest.mark.parametrize(
    ("heading", "usual", "odd"), [("Status", "ok", "Waitlisted"), ("Confirmed", "yes", "no")]
)
def test_a_mark_far_down_a_long_table_is_seen(instance_of, pairs_of, heading, usual, odd):
    instance = instance_of(" / ".join(f"s{k}: h{k}" for k in range(1500)), one_sided=True)
    rows = [f"s{k},h{k},{odd if k == 1400 else usual}" for k in range(1500)]
    with pytest.warns(InputWarning, match=f"line 1402 .* '{odd}'"):
        pairs_of(instance, " / ".join([f"Student,Item,{heading}", *rows]), "result.csv")


def test_named_columns_that_leave_people_out_draw_a_warning(instance_of, pairs_of):
    instance = instance_of("@one-sided / Ivo: Kelp / Jo: Kelp / @items / Kelp: 2")
    table = "Item,Student,Others / Kelp,Ivo,Jo"
    with pytest.warns(InputWarning, match="'Jo' on line 2 is read as single"):
        assert len(pairs_of(instance, table, "result.csv", pair_columns="1,2")) == 1
    assert len(pairs_of(instance, table, "result.csv", pair_columns="1,2,3")) == 2
