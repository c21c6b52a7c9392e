"""Files as released versions wrote them. They must open for ever, and are never regenerated."""

import json
from pathlib import Path

import pytest

from certify import Instance
from certify.checker.popularity.document import parse_document
from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3
from tests.certify.checker.popularity.both import opinions


@pytest.mark.parametrize(("number", "figure"), [(1, FIGURE_1), (2, FIGURE_2), (3, FIGURE_3)])
def test_certificates_of_version_1_open_whole_and_hold(number, figure):
    stored = Path(__file__).parent / "certificate-1" / f"figure{number}.json"
    document = json.loads(stored.read_text())
    report, rejection = opinions(figure, document)
    assert (report.valid, rejection) == (True, None)
    assert parse_document(document, Instance(figure[0]).names).certificate.to_dict() == document
