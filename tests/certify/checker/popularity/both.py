"""Put one certificate before both checkers."""

import json
from typing import NamedTuple

import certify
from certify import standalone_checker

HEADER = {"format": "popularity-certificate", "version": 1}


def popular(**keys):
    return HEADER | {"verdict": "popular"} | keys


def unpopular(**keys):
    return HEADER | {"verdict": "not-popular"} | keys


def sets(**y_of):
    """sets(abc=2) is the list with the one odd set {a, b, c}, of y = 2."""
    return [{"agents": list(agents), "y": y} for agents, y in y_of.items()]


def pairs(text):
    return [list(pair) for pair in text.split()]


def as_json(lists, matching, capacities=None):
    instance = (
        {"one_sided": True, "lists": lists, "capacities": capacities} if capacities else lists
    )
    return json.loads(json.dumps([instance, matching]))


def main_report(case, document):
    lists, matching, capacities = (*case, None)[:3]
    instance = certify.Instance(lists, one_sided=bool(capacities), capacities=capacities)
    return certify.check(instance, matching, document)


class Opinions(NamedTuple):
    report: certify.CheckReport
    # Why the standalone checker rejects; None if it accepts.
    rejection: str | None


def opinions(case, document):
    try:
        proved = standalone_checker.check(*as_json(*case), document)
    except standalone_checker.RejectedError as rejection:
        return Opinions(main_report(case, document), str(rejection))
    assert proved == document["verdict"]
    return Opinions(main_report(case, document), None)
