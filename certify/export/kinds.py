"""Which writer serves which kind, and the options that each takes."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, get_args

from certify.errors import InputError, NoAnswerError, quote
from certify.formats.objects.conversion import as_instance, as_matching
from certify.verification import verify
from certify.verification.result import Result

if TYPE_CHECKING:
    from certify.explain.drawing.scene import Scene

Kind = Literal["lp1", "lp2", "vipr", "tikz", "dot"]
Figure = Literal["proof", "g", "gm", "gm-star", "fractional"]
KINDS, FIGURES = get_args(Kind), get_args(Figure)


def export(
    instance: Any,
    matching: Any,
    kind: str,
    *,
    figure: str | None = None,
    margin: bool = False,
    mps: bool = False,
) -> str:
    """The text of a file of this `kind`: "lp1", "lp2", "vipr", "tikz" or "dot".

    `figure` chooses what "tikz" and "dot" draw. With `margin`, a proof or figure uses the best
    rival. With `mps`, a linear program is in MPS form rather than LP form.
    """
    _require_fitting_options(kind, figure, mps)
    claimed = as_matching(as_instance(instance), matching)
    if kind in ("lp1", "lp2", "vipr") and not len(claimed.instance):
        raise InputError("this instance has no agents, so its linear programs have no variables")
    if kind in ("lp1", "lp2"):
        from certify.export.programs import program_text

        return program_text(claimed, primal=kind == "lp1", mps=mps)
    if kind == "vipr" and claimed.instance.has_quotas:
        raise InputError(
            "a VIPR proof cannot be written for a market with lower quotas, or with a voter whose "
            "capacity is not 1; export lp1 for a solver, or use `certify verify --certificate` "
            "for a proof"
        )
    result = verify(claimed.instance, claimed, margin=margin)
    if kind == "vipr":
        from certify.export.vipr import vipr_text

        return vipr_text(result)
    from certify.export.dot import dot_text
    from certify.export.tikz import tikz_text

    return (tikz_text if kind == "tikz" else dot_text)(_scene(result, figure or "proof"))


def _require_fitting_options(kind: str, figure: str | None, mps: bool) -> None:
    if kind not in KINDS:
        raise InputError(f"unknown kind {quote(kind)}; choose from {', '.join(KINDS)}")
    if figure is not None and figure not in FIGURES:
        raise InputError(f"unknown figure {quote(figure)}; choose from {', '.join(FIGURES)}")
    if figure is not None and kind not in ("tikz", "dot"):
        raise InputError(f"a figure can be chosen for tikz and dot, but not for {kind}")
    if mps and kind not in ("lp1", "lp2"):
        raise InputError(f"an MPS file can hold lp1 or lp2, but not {kind}")


def _scene(result: Result, figure: str) -> Scene:
    from certify.explain.drawing.figures import Figures
    from certify.explain.words.focus import MOST_AGENTS
    from certify.explain.words.story import Story

    story = Story(result)
    if figure == "gm-star" and not story.strict:
        raise InputError(
            "G_M* is defined only for strict lists in which everyone votes and has one seat"
        )
    if figure in ("gm", "fractional") and result.instance.has_quotas:
        raise InputError(f"the figure {figure} is not defined with quotas; choose proof or g")
    if figure == "gm-star" and story.anatomy is None:
        raise NoAnswerError(f"G_M* is drawn for at most {MOST_AGENTS} agents")
    if figure == "fractional" and not story.shares:
        reason = "no half-integral matching wins" if result.popular else "a whole matching wins"
        raise InputError(f"there is no fractional figure to draw: {reason} against this matching")
    scene: Scene = getattr(Figures(story), figure.replace("-", "_"))()
    if story.complete and not any(line.quiet for line in scene.lines):
        return scene
    agents = f"{len(story.focus.agents)} of the {len(story.instance):,} agents"
    return replace(scene, title=f"{scene.title} ({agents}; minor edges are left out)")
