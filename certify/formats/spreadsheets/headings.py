"""What the headings of a spreadsheet say about its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certify.errors import InputError, did_you_mean, quote
from certify.formats.text.spelling import fold

ORDINAL_WORDS = (
    *("first", "second", "third", "fourth", "fifth"),
    *("sixth", "seventh", "eighth", "ninth", "tenth"),
)
CHOICE = re.compile(
    r"choice|\bpref|wish|\bpick|\brank|priorit|favou?rite|wahl|wunsch|choix|v(?:oe|œ)u|keuze"
    r"|scelta|elecci[oó]n|escolha"
)
CAPACITY = re.compile(r"(?i)^(?:max(?:imum)?\W*)?(?:capacit(?:y|ies)|quota|seats|places|slots)$")
SIDE = re.compile(r"(?i)^(?:side|role|type|group|gender|sex)$")
_UNWANTED = re.compile(r"avoid|least|worst|veto|\bnot\b|n't|dislike|reason|why|comment")
_LIST = re.compile(r"^\D*\b(?:choices?|pref(?:erence)?s?|wishes|rankings?|picks)\b\D*$")
_FACT = re.compile(r"(?:\w+ )?(?:id|age|year|rank|grade|gpa|score|total|sum|phone|number|no\.?)|#")
_NAME = re.compile(r"(?<!last )(?<!first )\b(?:full ?|user ?)?(?:name|nom|nombre|naam|nome)\b")
_PERSON = re.compile(
    r"\b(?:id|agent|owner|person|student|applicant|voter|player|participant|member|resident|mentor"
    r"|mentee|man|woman|men|women|hospital|project|candidate|respondent|e-?mail|who)s?\b"
)
_PLACE = re.compile(
    rf"([0-9]{{1,6}}) ?(?:st|nd|rd|th)\b|\b({'|'.join(ORDINAL_WORDS)})\b|([0-9]{{1,6}})(?!.*[0-9])"
)


def words(heading: str) -> str:
    """A heading in lower case, with blanks between its words."""
    return fold(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading[:1000]))


def name_likeness(heading: str) -> int:
    """2 for a heading such as 'Name', 1 for one such as 'Student' or 'ID', else 0."""
    text = words(heading)
    return 2 if _NAME.search(text) else 1 if _PERSON.search(text) else 0


def names_people(heading: str) -> bool:
    """Whether a heading such as 'Student' or 'Student/Project' starts with those who choose."""
    first = re.split(r"[/\\]", heading)[0]
    return name_likeness(first) > 0 and not re.search("project|hospital|course|item", words(first))


def families(headings: Sequence[str]) -> dict[str, list[tuple[int, int]]]:
    """Headings that differ in a number only: for each common text, the numbers and columns."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(headings):
        text = words(heading)
        places = list(_PLACE.finditer(text))
        if not places:
            continue
        # In "1st choice for 2025" the ordinal counts, and in "Q3 choice 2" the last number.
        place = places[0]
        number = ORDINAL_WORDS.index(place[2]) + 1 if place[2] else int(place[1] or place[3])
        rest = re.sub(
            r"\((?:optional|required)\)", "", text[: place.start()] + " " + text[place.end() :]
        )
        stem = " ".join(re.findall(r"[\w']+", rest)) or ("" if place[3] else "choice")
        found.setdefault(stem, []).append((number, column))
    return {stem: sorted(members) for stem, members in found.items()}


def is_choice(stem: str) -> bool:
    return bool(CHOICE.search(stem)) and not is_unwanted(stem)


def is_unwanted(text: str) -> bool:
    return _UNWANTED.search(text) is not None


def is_spare(text: str) -> bool:
    """Whether a heading without a number, such as 'Last choice', may continue the choices."""
    return re.search(r"choice|preference|wish|backup|reserve|fallback|alternat", text) is not None


def is_list(heading: str) -> bool:
    """Whether a heading without a number, such as 'Preferences', stands above choices."""
    return _LIST.search(words(heading)) is not None and is_choice(words(heading))


def is_fact(heading: str) -> bool:
    """Whether a column of numbers is likely to be about its owner, and not a column of a grid."""
    return bool(_FACT.fullmatch(words(heading)) or CAPACITY.match(heading))


def is_remark(heading: str) -> bool:
    return re.fullmatch(r"(?:remark|comment|note)s?", words(heading)) is not None


def asks_for_ranks(question: str) -> bool:
    """'Rank them' does, but 'Rank them, 5 is best' may not."""
    text = words(question)
    return bool(re.search(r"\brank", text)) and not re.search(r"\d|high|score|point|star", text)


def questions(headings: Sequence[str]) -> dict[str, list[tuple[str, int]]]:
    """Headings 'Question [Label]' as Google Forms writes them: the labels and their columns."""
    found: dict[str, list[tuple[str, int]]] = {}
    for column, heading in enumerate(headings):
        question, bracket, label = heading.removesuffix("]").rpartition("[")
        if bracket and heading.endswith("]") and label.strip():
            found.setdefault(question.strip(), []).append((label.strip(), column))
    return found


def column_named(name: str, headings: Sequence[str], flag: str) -> int:
    """The column with this heading, or else with this number counted from 1."""
    found = [column for column, heading in enumerate(headings) if fold(heading) == fold(name)]
    if len(found) > 1:
        raise InputError(f"{flag}: several columns are headed {quote(name)}; give a number")
    if found:
        return found[0]
    if re.fullmatch("[0-9]{1,6}", name.strip()) and 1 <= int(name) <= len(headings):
        return int(name) - 1
    raise InputError(f"{flag}: no column is headed {quote(name)}{did_you_mean(name, headings)}")
