import json

import pytest

from benchmarks.sections import allocation, finding, finding_with_seats


def test_the_quick_benchmark_measures_and_renders():
    pytest.importorskip("matching")
    rows = json.loads(json.dumps(finding.measure(quick=True)))
    assert [row["task"] for row in rows] == ["largest", "stable", "small", "ladder"]
    assert "| at least 25 | 51 |" in finding.render(rows)
    rows[-1]["runs"][0]["status"] = rows[-1]["runs"][1]["status"] = "unknown"
    assert "| none of those tried | 51 |" in finding.render(rows)


def test_the_quick_benchmark_with_seats_measures_and_renders():
    pytest.importorskip("matching")
    rows = json.loads(json.dumps(finding_with_seats.measure(quick=True)))
    assert "such a market of 150 applicants (the most tried)" in finding_with_seats.render(rows)


def test_the_quick_benchmark_of_allocation_measures_and_renders():
    text = allocation.render(json.loads(json.dumps(allocation.measure(quick=True))))
    assert "smallest on 5 of 5 cohorts" in text
    assert "either rule in 0 of 6 markets" in text
