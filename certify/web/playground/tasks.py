"""What the playground asks for. Each request holds the whole state."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import lru_cache
from threading import Event

from certify.errors import InputError, listing, quote
from certify.explain import page
from certify.explain.pages.pieces import pieces, plain_figure
from certify.explain.words.finding import narrate
from certify.finding.goals import find as find_matching
from certify.finding.result import written_pairs
from certify.formats import matching_text
from certify.model.matching import Matching
from certify.verification import verify
from certify.web.messages import Message, download, field, html, send_ahead
from certify.web.playground.gallery import GALLERY
from certify.web.playground.market import Market
from certify.web.playground.state import State

_SECONDS_TO_FIND = 15


def draw(request: object, _: Event) -> Message:
    """The state after the request's edit, if it has one, and everything that shows it."""
    state = State.of(request)
    if edit := field(request, "edit", list, []):
        state = state.edited(edit)
    return _drawn(state)


def find(request: object, _: Event) -> Message:
    state = State.of(request)
    finding = find_matching(state.read()[0], "any", _SECONDS_TO_FIND)
    if finding.matching is not None:
        state = replace(state, pairs=[(u, v) for u, v in written_pairs(finding.matching)])
    answer = _drawn(state)
    lines = narrate(finding)
    # The figure shows a matching that was found, and advice on other commands is out of place.
    answer["notes"].append(lines[0] if finding else " ".join(s for s in lines if s[:1] != "`"))
    if finding.status == "none" and finding.certificate is not None:
        answer["none"] = download("none.json", finding.certificate.to_json())
    return answer


def save(request: object, _: Event) -> Message:
    state, name = State.of(request), field(request, "name", str)
    if name == "lists.txt":
        return download(name, state.lists)
    instance, _notes = state.read()
    matching = Matching(instance, Market.of(instance, state.pairs).pairs)
    if name == "matching.txt":
        return download(name, matching_text(matching))
    if name == "certificate.json":
        return download(name, verify(instance, matching, margin=True).certificate.to_json())
    if name == "explanation.html":
        return download(name, page(instance, matching))
    raise InputError(f"there is no download {quote(name)}")


def warm_up() -> None:
    """Load the engines and the templates before the first edit waits for them."""
    for example in (GALLERY[0], GALLERY[-1]):
        draw({"state": example.state}, Event())


def _drawn(state: State) -> Message:
    instance, notes = state.read()
    market = Market.of(instance, state.pairs)
    if lost := [f"{quote(u)}-{quote(v)}" for u, v in state.pairs if v not in market.partners(u)]:
        notes.append(f"Left out of the matching, for lack of an edge or a seat: {listing(lost)}.")
    names = list(instance.names.labels)
    kept = {v: complex(*state.places[name]) for v, name in enumerate(names) if name in state.places}
    result, rival = None, None
    if short := market.short_of_partners():
        # This is no matching yet. It gets no verdict, but a figure in which to go on pairing.
        relaxed = market.instance(lower_quotas=False)
        numbers = {name: v for v, name in enumerate(relaxed.names.labels)}
        kept = {numbers[names[v]]: place for v, place in kept.items()}
        names = list(numbers)
        drawn = plain_figure(verify(relaxed, market.pairs), kept)
    else:
        result = verify(instance, market.pairs, margin=True)
        drawn, rival = pieces(result, kept), result.rival
    places = {names[v]: (int(p.real), int(p.imag)) for v, p in drawn.places.items()}
    numbers = {name: v for v, name in enumerate(names)}
    board = {
        "names": names,
        "editor": [_row_of(market, name, numbers) for name in market.quotas],
        "verdict": html("verdict.html", result=result, drawn=drawn, market=market, short=short),
        "figure": drawn.figure,
    }
    send_ahead(board)
    return board | {
        "state": asdict(replace(state, places=places)),
        "rival": rival,
        "notes": notes,
        "sections": drawn.sections(),
    }


def _row_of(market: Market, name: str, numbers: dict[str, int]) -> str:
    partners, listed = market.partners(name), market.lists.get(name)
    ties = tuple(tuple((v, numbers[v], v in partners) for v in tie) for tie in listed or ())
    return _row(name, numbers[name], ties if listed is not None else None, *market.quotas[name])


# An edit changes few rows of the editor.
@lru_cache(maxsize=256)
def _row(
    name: str,
    owner: int,
    ties: tuple[tuple[tuple[str, int, bool], ...], ...] | None,
    fewest: int,
    most: int,
) -> str:
    return html("editor-row.html", name=name, owner=owner, ties=ties, fewest=fewest, most=most)
