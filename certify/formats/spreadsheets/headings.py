"""What the headings of a spreadsheet hint at. No column is dropped for its heading alone."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certify.errors import InputError, did_you_mean, quote
from certify.formats.text.spelling import fold

ORDINAL_WORDS = (
    *("first", "second", "third", "fourth", "fifth"),
    *("sixth", "seventh", "eighth", "ninth", "tenth"),
    *("eleventh", "twelfth", "thirteenth", "fourteenth", "fifteenth"),
    *("sixteenth", "seventeenth", "eighteenth", "nineteenth", "twentieth"),
)
CHOICE = re.compile(
    r"choice|\bpref|wish|\bpick|\brank|priorit|favou?rite|wahl|wunsch|choix|v(?:oe|œ)u|keuze"
    r"|opci[oó]n|scelta|elecci[oó]n|escolha|opção|希望|志[愿望]"
)
# The first five places in the other languages of CHOICE. They count only before such a word.
_FOREIGN_PLACES = (
    "erst|eerste|premi[eè]r|prim|第一",
    "zweit|tweede|deuxi[eè]me|segund|seconda|seconde|第二",
    "dritt|derde|troisi[eè]me|terc|terz|第三",
    "viert|vierde|quatri[eè]me|[cq]uart[ao]|第四",
    "fünft|vijfde|cinqui[eè]me|quint|第五",
)
_FOREIGN_PLACE = re.compile(
    rf"\b(?:{'|'.join(f'({stems})' for stems in _FOREIGN_PLACES)}|第(\d))"
    rf"(?:e[rs]?|(?:ei?r)?[ao])?[ -]?(?={CHOICE.pattern})"
)
CAPACITY = re.compile(r"(?i)^(?:max(?:imum)?\W*)?(?:capacit(?:y|ies)|quota|seats|places|slots)$")
SIDE = re.compile(r"(?i)^(?:side|role|type|group|gender|sex)$")
SCORE = re.compile(r"score|\brat(?:e|ing)|point|\bstars?\b|weight|utility|\bbid")
# These sound like a veto, but ask what to do if the better choices fail.
_FALLBACK = re.compile(
    r"\bif\b[^,]*?(?:(?:not|n't) (?:available|possible|free)|unavailable|full)\b|worst[- ]case"
)
# Words that put a choice after the numbered ones.
LATER = re.compile(
    r"\b(?:last|final|next|back ?-?up|reserve|spare|fall ?-?back"
    r"|alternat\w+|ersatz\w*|otherwise|plan [b-f]|if all else fails"
    rf"|{_FALLBACK.pattern}"
    r"|(?:(?:an)?other|additional|extra|further)(?= (?:choice|wish|pick)))\b"
)
_NO_CHOICE = re.compile(r"avoid|veto|dislike|reason|why|comment|exclu")
_NEGATIVE = re.compile(r"least|worst|\bnot\b|n't")
_LIST = re.compile(r"^\D*\b(?:choices?|pref(?:erence)?s?|wishes|rankings?|picks)\b\D*$")
_FACT = re.compile(
    r"(?:\w+ )?(?:id|age|year|rank|grade|gpa|score|total|sum|phone|number|n[or]\.?)|#"
)
_NAME_PARTS = (
    re.compile(r"\b(?:first|given|fore) ?names?\b|^first$|vorname|pr[eé]nom|voornaam|^nombre$"),
    re.compile(r"\b(?:last|family|sur) ?names?\b|^last$|nachname|^nom$|achternaam|apellido|^name$"),
)
_CHOOSER = re.compile(
    r"\b(?:agent|owner|person|people|student|pupil|child|children|kid|camper|applicant|voter|player"
    r"|participant|member|resident|mentee|intern|trainee|employee|user|guest|candidate|respondent)s?\b"
)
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


def with_places_in_digits(text: str) -> str:
    """'zweitwunsch' as '2th wunsch', and 'segunda opción' as '2th opción'."""
    return _FOREIGN_PLACE.sub(lambda found: f"{found[6] or found.lastindex}th ", text)


def name_likeness(heading: str) -> int:
    """2 for a heading such as 'Name', 1 for one such as 'Student' or 'ID', else 0."""
    text = words(heading)
    return 2 if _NAME.search(text) else 1 if _PERSON.search(text) else 0


def names_people(heading: str) -> bool:
    """Whether a heading such as 'Student' or 'Student/Project' starts with those who choose."""
    first = re.split(r"[/\\]", heading)[0]
    return name_likeness(first) > 0 and not re.search("project|hospital|course|item", words(first))


def speaks_of_choosers(heading: str) -> bool:
    return _CHOOSER.search(words(heading)) is not None


def name_part(heading: str) -> int | None:
    """0 for a heading such as 'First name', 1 for one such as 'Surname'."""
    return next((k for k, part in enumerate(_NAME_PARTS) if part.search(words(heading))), None)


def families(headings: Sequence[str]) -> dict[str, list[tuple[int, int]]]:
    """Headings that differ in a number only: for each common text, the numbers and columns."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(headings):
        text = with_places_in_digits(words(heading))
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


def choice_word(text: str) -> str | None:
    return found[0] if (found := CHOICE.search(text)) else None


def is_unwanted(text: str) -> bool:
    return bool(_NO_CHOICE.search(text) or _NEGATIVE.search(_FALLBACK.sub("", text)))


def may_be_last_choice(text: str) -> bool:
    """Whether a heading such as 'Least liked' may head a last choice as well as a veto."""
    return is_unwanted(text) and not _NO_CHOICE.search(text)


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
    text = re.sub(
        r"^q?[\d.]+\W|\btop \d+|\b1 ?(?:=|is|being|for|as) ?(?:\w+ )?(?:best|top|first|most).*",
        "",
        text,
    )
    return bool(re.search(r"\brank", text)) and not (
        SCORE.search(text) or re.search(r"\d|high", text)
    )


def asks_for_order(question: str) -> bool:
    return re.search(r"\brank|\border|best first|priorit", words(question)) is not None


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
