"""The strict reader of certificates in JSON. What is no certificate raises `InputError`."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeVar

from certify.certificates.popularity import Number
from certify.errors import InputError, quote
from certify.model.limits import MAX_DIGITS
from certify.model.names import Names

Value = TypeVar("Value")

_DIGITS = f"[0-9]{{1,{MAX_DIGITS}}}"
_RATIONAL = re.compile(f"[+-]?{_DIGITS}(/(?!0+$){_DIGITS})?")
_TOO_LARGE = 10**MAX_DIGITS


class Reader:
    """Turns names into indices. It remembers the keys it read, and the names that are no agents.

    `where` says in each method how a message names the place of the value.
    """

    def __init__(self, document: object, names: Names, kind: str) -> None:
        self.names, self._kind = names, kind
        if not isinstance(document, Mapping):
            raise self.malformed("it must be a JSON object")
        self.document: Mapping[Any, Any] = document
        self.unknown_agents: dict[object, None] = {}
        self._keys_read = {"comment"}

    @property
    def ignored_keys(self) -> tuple[str, ...]:
        return tuple(str(key) for key in self.document if key not in self._keys_read)

    def malformed(self, cause: str) -> InputError:
        return InputError(f"malformed {self._kind}: {cause}")

    def get(self, key: str, default: object = None) -> Any:
        self._keys_read.add(key)
        return self.document.get(key, default)

    def choice(self, key: str, *options: str) -> str:
        if self.get(key) not in options:
            raise self.malformed(f'"{key}" must be ' + " or ".join(f'"{o}"' for o in options))
        return str(self.get(key))

    def version(self, newest: int) -> int:
        version = self.get("version")
        if type(version) is not int or not 1 <= version <= newest:
            raise self.malformed(
                f'"version" must be from 1 to {newest}, the ones this release reads'
            )
        return version

    def agent(self, name: object, where: str) -> int:
        if not isinstance(name, str) and (type(name) is not int or abs(name) >= _TOO_LARGE):
            raise self.malformed(f"{where} holds {quote(name)}, which is not the name of an agent")
        index = self.names.by_label.get(str(name))
        if index is None:
            self.unknown_agents[name] = None
        return -1 if index is None else index

    def agents(self, value: object, where: str) -> list[int]:
        return [self.agent(name, where) for name in self.array(value, where)]

    def alpha(
        self, given: object, read: Callable[[object, str], Value], where: str = '"alpha"'
    ) -> dict[int, Value]:
        """A number for each of some agents."""
        if not isinstance(given, Mapping):
            raise self.malformed(f"{where} must map agents to numbers")
        values = {self.agent(v, where): read(given[v], where) for v in given}
        if len(values) < len(given) and not self.unknown_agents:
            raise self.malformed(f"{where} names an agent twice")
        return values

    def odd_sets(
        self, given: object, read: Callable[[object, str], Value]
    ) -> list[tuple[list[int], Value]]:
        sets = (
            self.fields(z, "an odd set", "agents", "y") for z in self.array(given, '"odd_sets"')
        )
        return [(self.agents(members, "an odd set"), read(y, '"y"')) for members, y in sets]

    def number(self, value: object, where: str) -> Number:
        if isinstance(value, str) and _RATIONAL.fullmatch(value):
            return Fraction(value)
        return self.integer(value, where, ' or a string such as "1/2"')

    def integer(self, value: object, where: str, or_else: str = "") -> int:
        whole = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else None
        if whole is None or abs(whole) >= _TOO_LARGE:
            raise self.malformed(
                f"{where} holds {quote(value)}; a number is an integer{or_else}, "
                f"of at most {MAX_DIGITS} digits, and never a float"
            )
        return whole

    def array(self, value: object, where: str) -> list[Any]:
        if not isinstance(value, list | tuple):
            raise self.malformed(f"{where} must hold a list, not {quote(value)}")
        return list(value)

    def row(self, value: object, where: str, width: int) -> list[Any]:
        if not isinstance(value, list | tuple) or len(value) != width:
            raise self.malformed(f"{where} holds {quote(value)}, which is not a list of {width}")
        return list(value)

    def rows(self, value: object, where: str, width: int) -> list[list[Any]]:
        return [self.row(row, where, width) for row in self.array(value, where)]

    def pairs(self, value: object, where: str, width: int = 2) -> list[list[int]]:
        """The two agents that each row starts with."""
        return [self.agents(row[:2], where) for row in self.rows(value, where, width)]

    def fields(self, value: object, what: str, first: str, second: str) -> tuple[Any, Any]:
        if not isinstance(value, Mapping) or set(value) != {first, second}:
            raise self.malformed(f'{what} must be an object with the keys "{first}" and "{second}"')
        return value[first], value[second]
