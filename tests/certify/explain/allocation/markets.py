"""Small markets of each kind, with a matching."""

import certify
from certify import Instance
from certify.explain.allocation import Outcome

PROJECTS = Instance(
    {"Ada": ["Maps", "Chess"], "Bo": ["Maps", "Chess"], "Cy": ["Maps"], "Zoë": ["Maps"]},
    one_sided=True,
    capacities={"Chess": 3},
)
HOSPITALS = Instance(
    {"r": ["g", "h"], "s": ["g", "h"], "t": ["g"], "g": ["r", "s", "t"], "h": ["r", "s"]},
    capacities={"h": 2},
    lower_quotas={"h": 1},
)
ROOMMATES = Instance({"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})
COURSES = Instance(
    {"a": ["x", "y", "z"], "b": ["x", "y"], "c": ["y"]},
    one_sided=True,
    capacities={"a": 2, "x": 2},
)
ALL = {"projects": PROJECTS, "hospitals": HOSPITALS, "roommates": ROOMMATES, "courses": COURSES}


def audited(instance, pairs, **options):
    """`pairs` as in "Ada-Maps Bo-Chess"."""
    pairs = [pair.split("-") for pair in pairs.split()]
    return Outcome(certify.verify(instance, pairs, margin=True), **options)
