from types import SimpleNamespace

import pytest

from certify.finding import deadline


@pytest.mark.parametrize(("worked", "left"), [(10, 48), (2.4, 42), (0, 20)])
def test_a_busy_machine_gets_more_time_kept_back_up_to_half(monkeypatch, worked, left):
    clocks = SimpleNamespace(monotonic=lambda: 0, process_time=lambda: 0)
    monkeypatch.setattr(deadline, "time", clocks)
    minute = deadline.Deadline(60)
    minute.reserve(2)
    clocks.monotonic, clocks.process_time = lambda: 10, lambda: worked
    assert minute.seconds_left() == pytest.approx(left)
    assert minute.overtime().seconds_left() == pytest.approx((left + 50) / 2)
