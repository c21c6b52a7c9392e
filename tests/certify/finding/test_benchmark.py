import json

import pytest

from benchmarks import finding


def test_the_quick_benchmark_measures_and_renders():
    pytest.importorskip("matching")
    rows = json.loads(json.dumps(finding.measure(quick=True)))
    assert [row["task"] for row in rows] == ["largest", "stable", "small", "ladder"]
    assert "| at least 25 | 51 |" in finding.render(rows)
    rows[-1]["runs"][0]["status"] = rows[-1]["runs"][1]["status"] = "unknown"
    assert "| none of those tried | 51 |" in finding.render(rows)
