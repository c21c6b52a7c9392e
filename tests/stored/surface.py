"""Describe the public interface as JSON, in the form of surface-1.json."""

import inspect
import re
from importlib import import_module

from tests.stored.command import run

PACKAGES = (
    "certify",
    "certify.checker",
    "certify.cli",
    "certify.explain",
    "certify.export",
    "certify.finding",
    "certify.formats",
    "certify.generate",
    "certify.strategies",
    "combinatorial",
    "lp",
)
# The standalone checker has no `__all__`; these are its ways in and out.
STANDALONE = ("RejectedError", "check", "main")
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__contains__", "__bool__", "_repr_html_")


def public_names(module):
    return STANDALONE if module == "certify.standalone_checker" else import_module(module).__all__


def describe(value):
    if inspect.isclass(value):
        return describe_class(value)
    if callable(value):
        return {"parameters": parameters(value)}
    return {"entries": dict.fromkeys(map(str, value), True)}


def describe_class(cls):
    own = [base for base in cls.__mro__ if base not in (object, tuple, *Exception.__mro__)]
    own = [base for base in own if base not in (ValueError, RuntimeError, UserWarning, Warning)]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    members = {}
    for name in sorted(name for name in names if not name.startswith("_") or name in PROTOCOLS):
        member = getattr(cls, name, None)
        is_method = inspect.isfunction(member) or inspect.ismethod(member)
        members[name] = describe(member) if is_method else {"attribute": True}
    found = {"members": members}
    if issubclass(cls, BaseException | tuple):
        found["bases"] = {base.__name__: True for base in cls.__mro__[1:-1]}
    if inspect.isfunction(cls.__init__) or inspect.isfunction(cls.__new__):
        found["parameters"] = parameters(cls)
    return found


def parameters(function):
    """Position is recorded only where a caller can rely on it."""
    found = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        facts = found[parameter.name] = {"kind": parameter.kind.name.lower()}
        if parameter.kind <= parameter.POSITIONAL_OR_KEYWORD:
            facts["position"] = position
        if parameter.default is not parameter.empty:
            facts["default"] = repr(parameter.default)
    return found


def new_required_parameters(released, current):
    """Parameters without a default that a caller of the released signature does not pass."""
    for name, facts in current.get("parameters", {}).items():
        optional = "default" in facts or facts["kind"].startswith("var_")
        if not optional and name not in released.get("parameters", {}):
            yield name
    for name, member in released.get("members", {}).items():
        for parameter in new_required_parameters(member, current["members"].get(name, {})):
            yield f"{name}({parameter})"


def describe_command(command):
    """The flags in a command's help, each with its short form, choices and default."""
    code, text = run(f"{command} --help")
    assert code == 0
    flags, facts = {}, {}
    for line in re.sub(r"\x1b\[[\d;]*m", "", text).splitlines():
        if row := re.match(r"[│|] (?:[* ]  )?(--[\w-]+)(?: +(-\w)\b)?(.*)", line):
            flag, short, rest = row.groups()
            facts = flags[flag] = {"short": short} if short else {}
            if choices := re.match(r" +<?([\w-]+(?:\|[\w-]+)+)", rest):
                facts["choices"] = dict.fromkeys(choices[1].split("|"), True)
        if default := re.search(r"\[default: (.*?)\]", line):
            facts["default"] = default[1]
    return flags
