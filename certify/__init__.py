"""Decide whether a matching is popular, with a proof that anyone can check.

A matching is popular if no other matching wins an election against it. Give each agent's list,
best first, and the pairs:

>>> import certify
>>> lists = {"a": ["b", "c"], "b": ["a", "c"], "c": ["a", "b"]}
>>> certify.verify(lists, [("b", "c")]).popular
False
>>> result = certify.verify(lists, [("a", "b")])
>>> result.popular
True
>>> certify.check(lists, [("a", "b")], result.certificate).valid
True

`find` looks for a popular matching, and `allocate` settles for the closest one if there is none.
`read_instance` and `read_matching` read files.
"""

# Nothing is imported here, not even `typing`. Python runs this file before the command can guard
# against a failure, and would end one with exit code 1, which means "not popular".
TYPE_CHECKING = False

_HOMES = {
    "Allocation": "finding",
    "Certificate": "certificates.popularity",
    "CheckReport": "checker",
    "Finding": "finding",
    "InputError": "errors",
    "InputWarning": "errors",
    "Instance": "model.instance",
    "Matching": "model.matching",
    "NoAnswerError": "errors",
    "Result": "verification.result",
    "Violation": "checker",
    "allocate": "finding",
    "check": "verification",
    "check_none": "finding",
    "find": "finding",
    "read_instance": "formats",
    "read_matching": "formats",
    "verify": "verification",
}

if TYPE_CHECKING:
    from certify.certificates.popularity import Certificate as Certificate
    from certify.checker import CheckReport as CheckReport
    from certify.checker import Violation as Violation
    from certify.errors import InputError as InputError
    from certify.errors import InputWarning as InputWarning
    from certify.errors import NoAnswerError as NoAnswerError
    from certify.finding import Allocation as Allocation
    from certify.finding import Finding as Finding
    from certify.finding import allocate as allocate
    from certify.finding import check_none as check_none
    from certify.finding import find as find
    from certify.formats import read_instance as read_instance
    from certify.formats import read_matching as read_matching
    from certify.model.instance import Instance as Instance
    from certify.model.matching import Matching as Matching
    from certify.verification import check as check
    from certify.verification import verify as verify
    from certify.verification.result import Result as Result
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        from importlib import import_module
        from importlib.util import find_spec

        if name in _HOMES:
            globals()[name] = getattr(import_module(f"certify.{_HOMES[name]}"), name)
            return globals()[name]
        if name.isidentifier() and not name.startswith("_") and find_spec(f"certify.{name}"):
            return import_module(f"certify.{name}")
        raise AttributeError(f"module 'certify' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
