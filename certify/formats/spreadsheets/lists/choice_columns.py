"""Tables in which some columns hold the first, second and later choices."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from certify.errors import InputError, listing, quote
from certify.formats.assembly.draft import (
    AmbiguousError,
    Candidate,
    Draft,
    Offer,
)
from certify.formats.options import GRID_FORMATS
from certify.formats.spreadsheets import headings
from certify.formats.spreadsheets.columns.owners import Owner, owners_of, rows_of
from certify.formats.spreadsheets.columns.quotas import quota_hint
from certify.formats.spreadsheets.columns.rows import table_draft
from certify.formats.spreadsheets.columns.table import (
    Column,
    Table,
    are_exclusive,
    matrix_of,
    names_in,
    texts_in,
)
from certify.formats.spreadsheets.lists.cells import names_within, parts_of, with_groups
from certify.formats.spreadsheets.lists.leftovers import (
    continued,
    holds_choices,
    require_no_other_choices,
)
from certify.formats.spreadsheets.lists.signs import (
    LONGEST_SCALE,
    require_choices,
    require_no_scale,
)
from certify.formats.spreadsheets.values import is_grid_cell, is_rank_word, number_within
from certify.formats.text.source import warn
from certify.formats.text.spelling import fold, is_number

# More sets of columns than this could not be told apart in a message anyway.
_MOST_BLOCKS = 20
Family = list[tuple[int, Column]]


class Block(NamedTuple):
    """The columns of the choices, best first."""

    columns: list[Column]
    # The text that their headings share, if they differ in a number only.
    stem: str | None = None
    # No heading speaks of choices.
    doubtful: bool = False
    # No heading gives a place, so that only the order of the columns does.
    left_to_right: bool = False


def choice_candidates(table: Table) -> Iterator[Candidate]:
    """The readings in which each cell of some columns names a choice."""
    blocks = _blocks(table)[:_MOST_BLOCKS]
    offered = [column for block in blocks for column in block.columns]
    for block in blocks:
        columns = block.columns
        if table.reading.columns is None:
            columns = continued(table, columns, offered)
        selector = block.stem if block.stem and columns == block.columns else table.address(columns)
        block = block._replace(columns=columns)
        ends = dict.fromkeys(columns[k].title.removeprefix("column ") for k in (0, -1))
        entries = () if table.context.sided else names_in(columns)
        has_rival = any(holds_choices(table, c, columns) for c in offered if c not in columns)
        for owner in owners_of(table, columns, entries):
            label = f"choices in {'columns' if len(ends) > 1 else 'column'} {' to '.join(ends)}"
            label += f", names in {owner.title}" if owner.columns else ""
            flags = {"format": "choices", "columns": selector, "name_column": owner.address(table)}
            draft = partial(_draft, table, owner, block, offered)
            in_order = headings.asks_for_order(columns[0].heading)
            candidate = Candidate(label, flags, draft, block.doubtful, has_rival)
            yield from with_groups(candidate, table.sheet, in_order)


def announced_families(table: Table) -> dict[str, Family]:
    """The headings such as 'Choice 1' and 'Second wish', by the text that they share."""
    spoken = {
        stem: family
        for stem, family in table.families.items()
        if headings.choice_word(stem) and not (table.grids and _is_grid([c for _, c in family]))
    }
    found = {stem: family for stem, family in spoken.items() if headings.is_choice(stem)}
    # 'Choice 3 (least liked)' goes on counting, unlike 'Why choice 1?' after 'Choice 1'.
    for stem, family in sorted(spoken.items(), key=lambda item: item[1][0][0]):
        number, column = family[0]
        taken = {number for members in found.values() for number, _ in members}
        is_remark = headings.may_be_last_choice(stem) and headings.is_choice(
            column.words.partition("(")[0]
        )
        if number not in taken and (number - 1 in taken or is_remark):
            found[stem] = family
    return found


def likely_columns(table: Table) -> list[Column]:
    """The columns that look like choices by their content alone: they share names."""
    texts = [column for column in table.besides(()) if _may_hold_names(column)]
    declared = table.sheet.names_elsewhere
    return [
        column
        for column in texts[: _MOST_BLOCKS * 10]
        if column.share_among(declared) > 0.5
        or any(other is not column and other.folded & column.folded for other in texts)
    ]


def _blocks(table: Table) -> list[Block]:
    wanted = table.reading.columns
    if wanted is not None:
        family = table.families.get(headings.words(str(wanted)), [])
        if len(family) > 1 or (family and headings.is_choice(headings.words(str(wanted)))):
            return [Block([column for _, column in family])]
        return [Block(table.all_named(str(wanted), "--columns"))]
    if table.grids and table.reading.format != "choices":
        return _announced(table)
    return _announced(table) or _numbered(table) or _unnumbered(table) or _unheaded(table)


def _announced(table: Table) -> list[Block]:
    families = announced_families(table)
    # 'Backup choice 1' goes on where 'Choice 3' ends.
    families = {s: f for s, f in families.items() if not headings.LATER.search(s)} or families
    joint = sorted((m for family in families.values() for m in family), key=lambda m: m[0])
    if len(families) > 1 and [number for number, _ in joint] == list(range(1, len(joint) + 1)):
        return [Block([column for _, column in joint])]  # each question is worded in its own way
    blocks = [
        Block(_in_sequence(table, stem, family), stem)
        for stem, family in families.items()
        if len(family) > 1 or family[0][0] <= 1 or _filling_gap(table, family[0][1], family)
    ]
    if len(blocks) > 1 and are_exclusive([block.columns for block in blocks]):
        # A form that has a block of questions for each side.
        return [Block([column for block in blocks for column in block.columns])]
    return blocks


def _in_sequence(table: Table, stem: str, family: Family) -> list[Column]:
    """A gap in the numbers may be a misspelt heading, whose column would be lost."""
    columns: list[Column] = []
    due = min(family[0][0], 1)
    for number, column in family:
        if number == due + 1 and (missing := _filling_gap(table, column, family)):
            columns.append(missing)
            due += 1
        if number == due - 1 and are_exclusive([[columns[-1]], [column]]):
            due -= 1  # the same question in another branch of a form
        if number != due:
            raise InputError(
                f"the headings like {quote(stem)} have {number} where {due} is due; correct "
                "them, or name the columns with --columns",
                line=table.header.number,
            )
        columns.append(column)
        due += 1
    return columns


def _filling_gap(table: Table, after: Column, family: Family) -> Column | None:
    """The column just before `after`, if it is a choice under a heading such as 'Top pick'."""
    columns = [column for _, column in family]
    before = table.columns[after.index - 1]
    if after.index == 0 or before in columns or headings.is_unwanted(before.words):
        return None
    if re.search(r"\b(?:top|best|main|preferred)\b|favou?rite", before.words):
        return before if before.kind == after.kind else None
    is_inner = any(column.index < before.index for column in columns)
    return before if is_inner and holds_choices(table, before, columns) else None


def _numbered(table: Table) -> list[Block]:
    """Headings such as 'Project 1', 'Project 2'."""
    blocks = [
        Block([column for _, column in family], stem or None)
        for stem, family in table.families.items()
        if len(family) > 1
        and not re.search("name|address|phone|mail", stem)
        and not headings.is_unwanted(stem)
        and not _is_grid([column for _, column in family])
    ]
    return [block for block in blocks if not headings.LATER.search(block.stem or "")] or blocks


def _is_grid(columns: list[Column]) -> bool:
    """Whether the cells are rank words, or numbers with gaps between them."""
    cells = texts_in(columns)
    if not all(is_number(cell) or is_grid_cell(cell) for cell in cells):
        return False
    filled = matrix_of(columns) > 0
    has_gap = (filled[:, 1:] > filled[:, :-1]).any()
    return bool(has_gap) or any(not is_number(cell) and is_rank_word(cell) for cell in cells)


def _unnumbered(table: Table) -> list[Block]:
    """Headings that speak of choices but have no number, and columns with a list in each cell."""
    filled = [column for column in table.columns if not headings.is_unwanted(column.words)]
    spoken = [column for column in filled if headings.is_choice(column.words)]
    whole_lists = [column for column in filled if _holds_lists(column)]
    if whole_lists:  # beside them, a number under 'Choice' is the place that someone got
        filled = [column for column in filled if column.kind != "number"]
    shared = (
        [column for column in likely_columns(table) if column in spoken] if len(spoken) > 1 else []
    )
    if shared:  # a later choice may hold only names that nobody chose earlier
        word = headings.choice_word(shared[0].words)
        following = takewhile(
            lambda c: c in spoken and headings.choice_word(c.words) == word,
            table.columns[shared[-1].index + 1 :],
        )
        shared += [column for column in following if column.kind in (shared[0].kind, None)]
    if len(shared) > 1 and not set(shared) & set(whole_lists):
        return [Block(shared, left_to_right=len({column.words for column in shared}) > 1)]
    found = [column for column in filled if headings.is_list(column.heading)]
    if len({column.words for column in found}) == 1:
        lone = [Block(_with_unheaded(table, found))]
    else:
        lone = [Block([column]) for column in found if not headings.LATER.search(column.words)]
    asked = [
        column
        for column in whole_lists
        if column in spoken or headings.asks_for_order(column.heading)
    ]
    others = [
        Block([column]) for column in asked or ([] if lone else whole_lists) if column not in found
    ]
    blocks = lone + others
    if len(blocks) > 1 and are_exclusive([block.columns for block in blocks]):
        return [Block([column for block in blocks for column in block.columns])]
    if len(lone) > 1 and not whole_lists:  # they are one list, or answers to different questions
        blocks.insert(0, Block(found, left_to_right=True))
    return blocks


def _with_unheaded(table: Table, columns: list[Column]) -> list[Column]:
    """The columns without a heading continue one such as 'Preferences'."""
    following = table.columns[columns[-1].index + 1 :]
    end = next((k for k, column in enumerate(following) if column.heading), len(following))
    return columns + following[:end]


def _holds_lists(column: Column) -> bool:
    """Whether most cells are several names, which other cells have too, in other places."""
    if column.kind in ("time", "address", None):
        return False
    lists = list(map(parts_of, column.sample))
    if sum(len(parts) > 1 for parts in lists) * 2 < len(lists) or column.kind == "number":
        return False
    firsts = {parts[0] for parts in lists if parts}
    is_asked = headings.asks_for_order(column.heading)
    return is_asked or any(not firsts.isdisjoint(parts[1:]) for parts in lists)


def _unheaded(table: Table) -> list[Block]:
    """Where everyone has a list, the columns that name those who have one."""
    if table.context.one_sided or len(table.columns) < 2:
        return []
    named = likely_columns(table) if table.context.partner is None else []
    owners = next((column for column in named if column.is_distinct), table.columns[0])
    known = table.sheet.partner_names or owners.folded
    rest = [
        column
        for column in table.columns
        if column is not owners and _may_hold_names(column, numbers=True)
        if not names_within(column.counts).isdisjoint(known)
    ]
    if not rest and not any(quota_hint(column.heading) for column in table.columns):
        rest = table.columns[1:]  # the error for an unknown name then says what to do
    cells = {cell for column in rest for cell in column.counts}
    names_owners = cells <= set(owners.cells) and owners.folded.isdisjoint(
        map(fold, table.header.cells)
    )
    is_grid = all(map(is_grid_cell, cells)) and not names_owners
    return [] if is_grid or not rest else [Block(rest, doubtful=True)]


def _may_hold_names(column: Column, numbers: bool = False) -> bool:
    if headings.is_unwanted(column.words) or column.kind is None:
        return False
    if column.kind == "number":
        return numbers and not headings.is_fact(column.heading) and not quota_hint(column.heading)
    return True


def _draft(table: Table, owner: Owner, block: Block, offered: list[Column]) -> Draft:
    columns = block.columns
    for line in table.body.ties:
        raise InputError("under a header, a tie must stand in one cell", line=line)
    if table.reading.columns is None:
        require_no_other_choices(table, columns, owner, offered)
    require_choices(table, columns)
    if block.left_to_right:
        warn(
            f"{columns[0].title} to {columns[-1].title} are read best first from left to right; "
            "--columns gives another order"
        )
    rows = rows_of(table, owner, columns)
    draft = Draft(rows, from_form=not block.doubtful, apart=not owner.columns, tabular=True)
    return table_draft(table, owner, dict.fromkeys(columns, "choice"), draft)


def unknown_layout(table: Table) -> InputError:
    """The refusal of a table that fits no layout, with the columns that may be meant."""
    columns = likely_columns(table)
    require_no_scale(table, columns)
    cause = "no heading says which columns hold the choices"
    if len(columns) < 2:
        return InputError(
            f"{cause}; head them 'Choice 1', 'Choice 2' and so on, or name them with --columns; "
            "if each row holds one owner, partner and number, use --format long or long-scores",
            line=table.header.number,
        )
    ends = f"{columns[0].title} to {columns[-1].title}"
    offers = [Offer(f"{ends} are choices", table.context.own_flags(columns=table.address(columns)))]
    words = texts_in(columns)
    if len(set(map(number_within, words)) - {None}) > 1:
        for name in GRID_FORMATS:
            flags = table.context.own_flags(columns=table.address(columns), format=name)
            offers.append(Offer(f"{ends} are items, and the numbers below them {name}", flags))
    elif len(words) <= min(len(columns), LONGEST_SCALE):
        cause += f" (if the headings are items, give {listing(list(map(quote, words)))} best first"
        cause += " with --scale)"
    return AmbiguousError.between(cause, offers, table.header.number)
