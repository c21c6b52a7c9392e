"""What 'Your own files' asks for. Each request holds the files, and each answer its downloads."""

from __future__ import annotations

import logging
from threading import Event

from certify import verification
from certify.errors import InputError
from certify.explain.allocation import Outcome, report, summary, workbook
from certify.explain.allocation.words import MOST_CHOICES, advice, guarantee, provenance
from certify.finding.allocation.allocating import allocate_before
from certify.finding.deadline import Deadline
from certify.web.limits import LONGEST_SEARCH_SECONDS
from certify.web.messages import Message, download, field, html
from certify.web.own_files.preview import Preview, as_given, named_in
from certify.web.own_files.upload import Upload

_OUTPUTS = ("--report", "report.html", "--certificate", "certificate.json")
_MOST_PEOPLE = 10


def read(request: object, _: Event) -> Message:
    upload = Upload.of(request)
    preview, given = Preview.of(upload), None
    if preview.error is not None:
        # Where a file is missing, no line of this one is at fault.
        error = InputError("", preview.error.file) if preview.lacks_a_side else preview.error
        given = as_given(upload.sources(), error, upload.options.get("sheet"))
    offers = preview.offers(upload)
    return {
        "ready": preview.loaded is not None,
        "html": html("reading.html", preview=preview, offers=offers, given=given),
    }


def verify(request: object, _: Event) -> Message:
    upload = Upload.of(request)
    loaded = upload.load()
    if loaded.given is None:
        raise InputError("The file with the matching is missing.")
    result = verification.verify(loaded.instance, loaded.given, margin=True)
    outcome = Outcome(result, loaded.details, "unranked" in upload.options)
    return _written(outcome, upload.files["matching"][0], upload.command("verify", *_OUTPUTS))


def allocate(request: object, stop: Event) -> Message:
    upload = Upload.of(request).without_matching()
    seed, seconds = field(request, "seed", int, 0), field(request, "seconds", int, 60)
    if not 1 <= seconds <= LONGEST_SEARCH_SECONDS:
        raise InputError(
            f"This page searches for 1 to {LONGEST_SEARCH_SECONDS} seconds. The command line "
            "takes any --time-limit."
        )
    deadline = Deadline(seconds, stop)
    loaded = upload.load()
    allocation = allocate_before(loaded.instance, seed, deadline)
    outcome = Outcome(allocation, loaded.details, "unranked" in upload.options)
    search = ("--seed", str(seed), "--time-limit", str(seconds))
    command = upload.command("allocate", *search, "-o", "allocation.xlsx", *_OUTPUTS)
    return _written(outcome, upload.files["instance"][0], command)


def _written(outcome: Outcome, name: str, command: str) -> Message:
    logging.getLogger("certify").info("writing the workbook and the report")
    roster = outcome.roster
    notes = advice(outcome)
    shown = html(
        "outcome.html",
        outcome=outcome,
        headline=summary(outcome)[0],
        guarantee=guarantee(outcome),
        notes=[*provenance(outcome), *notes],
        offers=named_in(" ".join(notes)),
        tally={label: count for label, count in roster.tally(MOST_CHOICES).items() if count},
        placements=[
            own for person in roster.people[:_MOST_PEOPLE] for own in roster.placements[person]
        ],
        more=len(roster.people[_MOST_PEOPLE:]),
        command=command,
    )
    downloads = [
        download("allocation.xlsx", workbook(outcome, ".xlsx")),
        download("report.html", report(outcome, name)),
        download("certificate.json", outcome.result.certificate.to_json()),
    ]
    return {"html": shown, "downloads": downloads}
