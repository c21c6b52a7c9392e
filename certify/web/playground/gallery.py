"""Markets to start from, each with something to try."""

from __future__ import annotations

from typing import NamedTuple

from certify.web.messages import Message


class Example(NamedTuple):
    title: str
    # What it shows, and what to try.
    hint: str
    lists: str
    pairs: str

    @property
    def state(self) -> Message:
        lines = [line.strip() for line in self.lists.split("/")]
        pairs = [pair.split("-") for pair in self.pairs.split()]
        return {"lists": "".join(f"{line}\n" for line in lines), "pairs": pairs, "places": {}}


GALLERY = (
    Example(
        "Figure 1: a star",
        "The paper's first figure. The blocking edges d–e and d–f form a star, and a rival wins. "
        "Take the rival, and see whether it does better.",
        "a: c b / b: a c / c: b a d / d: e f c g / e: d f / f: d e h / g: d / h: f",
        "a-b c-d e-f",
    ),
    Example(
        "Figure 2: a triangle",
        "Popular, although two edges block. The proof needs the odd set a, b, c. "
        "Move d to the front of c's list, and the set is no longer needed.",
        "a: c b / b: c a / c: a b d / d: c",
        "a-b c-d",
    ),
    Example(
        "Figure 3: an odd cycle",
        "Popular. The blocking edge a–c leads on to the odd cycle d, e, f. "
        "Move c to the end of d's list, and a rival wins.",
        "a: c b / b: a c / c: b a d / d: c e f / e: d f / f: d e",
        "a-b c-d e-f",
    ),
    Example(
        "No popular matching",
        "Each of three likes the next one best. Take the rival again and again: "
        "every matching loses to another. Then reverse one list.",
        "Ann: Bo Cy / Bo: Cy Ann / Cy: Ann Bo",
        "Ann-Bo",
    ),
    Example(
        "Nested odd sets",
        "With strict lists, a witness never needs one odd set inside another. "
        "Here there are ties, and the witness has such sets, with y = 1.",
        "a: (e d) f / b: d f / c: e d / d: f b a e c / e: f d a c / f: b (a e) d",
        "a-f b-d c-e",
    ),
    Example(
        "Ties",
        "No edge blocks, yet a rival wins, because c likes a and b equally and does not vote. "
        "Untie c's list with b first, and the matching is popular.",
        "a: c / b: c d / c: (a b) / d: b",
        "b-c",
    ),
    Example(
        "Projects",
        "A one-sided market: the students vote, and the projects do not. "
        "Take a seat from Maps, and no matching is popular any more.",
        "@one-sided / Ida: Maps Logic / Jun: Maps Logic / Kai: Maps Logic / Lea: Optics Maps / "
        "@items / Maps: 2 / Logic: 1 / Optics: 1",
        "Ida-Maps Jun-Maps Kai-Logic Lea-Optics",
    ),
    Example(
        "Hospitals",
        "The hospital h has two seats. If s came and r left, h would compare the two, and vote "
        "against. That keeps the matching popular. Put s first in h's list.",
        "r: g h / s: g h / g: r s / h: r s / @capacities / h: 2",
        "r-h s-g",
    ),
)
