"""Engine 1: the G_M* test for strict preferences, on flat integer arrays."""

from combinatorial.anatomy import Anatomy, dissect
from combinatorial.fractional import FractionalStructure
from combinatorial.lifting import LIFTING_CASES, BlockingStructure, lift
from combinatorial.profile import Profile
from combinatorial.verdict import Popular, Unpopular, decide
from combinatorial.witness import Witness

__all__ = [
    "LIFTING_CASES",
    "Anatomy",
    "BlockingStructure",
    "FractionalStructure",
    "Popular",
    "Profile",
    "Unpopular",
    "Witness",
    "decide",
    "dissect",
    "lift",
]
