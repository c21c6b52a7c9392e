"""Instances and matchings from the Python objects that users already have."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from certify.instance import Instance
from certify.matching import Matching


def as_instance(obj: Any) -> Instance:
    return obj if isinstance(obj, Instance) else Instance(obj)


def as_matching(instance: Instance, obj: Any) -> Matching:
    if isinstance(obj, Matching) and obj.instance is instance:
        return obj
    return Matching(instance, obj.items() if isinstance(obj, Mapping) else obj)
