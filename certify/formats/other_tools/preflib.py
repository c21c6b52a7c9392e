"""PrefLib's ordinal files in both layouts, and mapel's `.ri`, which borrows the old one."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice

from certify.errors import InputError, quote
from certify.formats.assembly.draft import Draft, Row
from certify.formats.text.source import Source, warn
from certify.formats.text.spelling import is_number, tidy, whole_number
from certify.formats.text.tokens import ranked_names

# A count costs a few bytes, but each voter or alternative that it stands for costs memory.
MAX_COUNTED_AGENTS = 1_000_000
MAX_COUNTED_ENTRIES = 50_000_000
# A .cat file sorts the alternatives into categories, best first: a ranking with ties.
_ORDINAL_TYPES = ("soc", "soi", "toc", "toi", "cat")
_REFUSAL = r"(?i)^no$|^not\b|conflict|disapprov|unaccept|reject|veto"

Lines = list[tuple[int, str]]


def preflib_draft(source: Source) -> Draft:
    """A one-sided market: voters v1, v2, ... in file order, and the alternatives as items."""
    header = {
        tidy(key): tidy(value)
        for line in source.lines
        if line.lstrip().startswith("#")
        for key, _, value in [line.lstrip("# \t").partition(":")]
    }
    kind = header.get(
        "DATA TYPE", source.suffix[1:] if source.suffix in (".cat", ".wmd") else "toi"
    )
    if kind not in _ORDINAL_TYPES:
        raise InputError(
            f"PrefLib's type {quote(kind)} holds no rankings; use soc, soi, toc, toi or cat"
        )
    if header.get("MODIFICATION TYPE") == "imbued":
        warn(
            f"{source.name} is 'imbued': what a voter left out was added as a last tie and now "
            "counts as acceptable; the original .soi or .toi file is probably what you want"
        )
    lines = list(source.content())
    if "NUMBER ALTERNATIVES" not in header:
        names, totals, orders = _old_layout(lines)
        return _election(names, orders, ",", totals[1])
    alternatives = _count(header["NUMBER ALTERNATIVES"], "NUMBER ALTERNATIVES", None)
    names = _alternatives(header, alternatives, lines)
    if kind == "cat":
        _warn_of_refusals(header)
    voters = header.get("NUMBER VOTERS")
    return _election(names, lines, ":", _count(voters, "NUMBER VOTERS", None) if voters else None)


def _alternatives(header: dict[str, str], count: int, lines: Lines) -> dict[str, str]:
    """The name for each number. The numbers may have gaps, and the names may be missing."""
    prefix = "ALTERNATIVE NAME "
    names = {
        key.removeprefix(prefix): name for key, name in header.items() if key.startswith(prefix)
    }
    names = {number: name for number, name in names.items() if is_number(number)}
    if len(names) > count:
        raise InputError(f"announces {count:,} alternatives, but names {len(names):,}")
    if len(names) < count:
        used = {k for _, text in lines for k in re.findall("[0-9]+", text.partition(":")[2])}
        start = 0 if "0" in names or ("0" in used and str(count) not in used) else 1
        numbers = used | names.keys()
        if len(numbers) != count:
            numbers = set(map(str, range(start, start + count)))
        names = {number: names.get(number, "") for number in numbers}
    return dict(sorted(names.items(), key=lambda entry: (len(entry[0]), entry[0])))


def _warn_of_refusals(header: dict[str, str]) -> None:
    for key, name in header.items():
        if key.startswith("CATEGORY NAME") and re.search(_REFUSAL, name):
            warn(
                f"the alternatives in the category {quote(name)} count as acceptable, like all "
                "that a voter lists; delete them from the lists if they are not"
            )


def mapel_draft(source: Source) -> Draft:
    """Row k is the list of agent k. It starts with k in published files, and with 1 in new ones."""
    names, totals, lines = _old_layout(list(source.content()))
    if not len(names) == totals[0] == len(lines):
        raise InputError(f"announces {len(names):,} agents, but has {len(lines):,} lists")
    lists = [ranked_names(text, line) for line, text in lines]
    leading = [entries[0] if entries else "" for entries, _ in lists]
    if set(leading) != {"1"} and sorted(leading) != sorted(names):
        raise InputError("each list must start with its owner, or each with the count 1")
    owners = list(names) if set(leading) == {"1"} else leading
    rows = [
        Row(owner, entries[1:], ranks and ranks[1:], line)
        for owner, (entries, ranks), (line, _) in zip(owners, lists, lines, strict=True)
    ]
    return Draft(rows, aliases=[(name, number) for number, name in names.items()], positional=True)


def numbered_format(source: Source) -> str | None:
    """The format of a file that starts with a count and as many lines `number, name`, if any."""
    count, *rest = (text for _, text in islice(source.content(), 2))
    if len(count) > 9 or not re.fullmatch(r"[01]\s*,.*", rest[0] if rest else ""):
        return None
    head = [text for _, text in islice(source.content(), 1, int(count) + 3)]
    if len(head) < int(count) + 2 or not re.fullmatch(r"\d+\s*,\s*\d+\s*,\s*\d+", head[-2]):
        return None
    if all(re.fullmatch(r"[\d\s,]*", text) for text in head[:-2]):
        # Without names, these could be any lists of numbers, unless the totals hold.
        orders = sum(1 for _ in source.content()) - int(count) - 2
        return "preflib" if head[-2].rpartition(",")[2].strip() == str(orders) else None
    is_mapel = all(re.fullmatch(r"(\d+),\s*a\1", text) for text in head[:-2])
    return "mapel" if is_mapel else "preflib"


def _old_layout(lines: Lines) -> tuple[dict[str, str], list[int], Lines]:
    """The name for each number, the three totals, and the lines after them."""
    line, text = lines[0]
    if not is_number(text):
        raise InputError(
            "expected '# NUMBER ALTERNATIVES:' in the header, or their number on the first line",
            line=line,
        )
    count = _count(text, "the number of names", line)
    if len(lines) < count + 2:
        raise InputError(f"announces {count:,} names, but ends before its lists", line=line)
    names: dict[str, str] = {}
    for line, text in lines[1 : count + 1]:
        number, comma, name = map(tidy, text.partition(","))
        if not comma or not is_number(number) or number in names:
            raise InputError(f"expected a new 'number,name'; got {quote(text)}", line=line)
        names[number] = name
    line, text = lines[count + 1]
    if text.count(",") != 2:
        raise InputError(f"expected three totals; got {quote(text)}", line=line)
    totals = [_count(tidy(total), "a total", line) for total in text.split(",")]
    return names, totals, lines[count + 2 :]


def _election(names: dict[str, str], lines: Lines, mark: str, announced: int | None) -> Draft:
    labels = _item_labels(names)
    orders = []
    voters = size = 0
    for line, text in lines:
        written, _, choices = text.partition(mark)
        count = _count(tidy(written), f"the number of voters before {quote(mark)}", line)
        numbers, ranks = ranked_names(choices, line)
        for number in numbers:
            if number not in labels:
                raise InputError(f"unknown alternative {quote(number)}", line=line)
        voters, size = voters + count, size + count * len(numbers)
        if voters > MAX_COUNTED_AGENTS or size > MAX_COUNTED_ENTRIES:
            raise InputError(
                f"the counts are beyond the limit of {MAX_COUNTED_AGENTS:,} voters and "
                f"{MAX_COUNTED_ENTRIES:,} entries",
                line=line,
            )
        orders.append((count, ([labels[number] for number in numbers], ranks, line)))
    if announced not in (None, voters):
        raise InputError(f"announces {announced:,} voters, but has {voters:,}")
    lists = (order for count, order in orders for _ in range(count))
    aliases = [(text, labels[number]) for number, name in names.items() for text in (number, name)]
    return Draft(
        [Row(f"v{voter}", *order) for voter, order in enumerate(lists, 1)],
        items=dict.fromkeys(labels.values(), 1),
        one_sided=True,
        aliases=[alias for alias in aliases if alias[0]],
        positional=True,
    )


def _item_labels(names: dict[str, str]) -> dict[str, str]:
    """An item goes by its name, with its number added where the name could mean another."""
    uses = Counter(names.values())

    def label(number: str, name: str) -> str:
        if name in ("", number):
            return number if uses[number] == (name == number) else f"item {number}"
        clear = uses[name] == 1 and not re.fullmatch("v?[0-9]+", name)
        return name if clear else f"{name} (item {number})"

    labels = {number: label(number, name) for number, name in names.items()}
    if len(set(labels.values())) < len(labels):
        return {number: f"item {number}" for number in names}
    return labels


def _count(text: str, what: str, line: int | None) -> int:
    count = whole_number(text, what, line)
    if count > MAX_COUNTED_AGENTS:
        raise InputError(f"{what} is beyond the limit of {MAX_COUNTED_AGENTS:,}", line=line)
    return count
