"""What the page shows of a reading, without a browser."""

import base64
import html
import json
import re
from threading import Event

import pytest

import certify
from certify.web.own_files import tasks
from certify.web.own_files.preview import Preview
from certify.web.own_files.upload import Upload
from tests.certify.explain.cases import ROOT
from tests.certify.web.client import upload

GRID = "Name,Kelp,Moss,Fern\nIvo,5,2,3\nJo,3,1,1\nKim,2,4,1\n"
SAMPLES = sorted(p for p in (ROOT / "examples" / "formats").iterdir() if "rooms" in p.name)


def shown(request):
    answer = tasks.read(request, Event())
    offers = [json.loads(o) for o in re.findall("data-options='(.*?)'", answer["html"])]
    text = " ".join(html.unescape(re.sub("<[^>]*>", " ", answer["html"])).split())
    return answer["ready"], text, offers


def test_readings_that_fit_stand_side_by_side_and_each_can_be_chosen():
    ready, text, offers = shown(upload(instance=GRID))
    assert not ready
    assert "Add their seats above" in text
    assert "Ivo Moss Fern Kelp" in text
    assert "Ivo Kelp Fern Moss" in text
    assert {offer["format"] for offer in offers} == {"ranks", "scores"}
    assert all(shown(upload(offer, instance=GRID))[0] for offer in offers)


def test_a_second_side_that_would_lose_its_vote_is_offered_it():
    request = upload(
        instance="Name,Choice 1,Choice 2\nIda,Max,Noor\nJun,Max,\n",
        other_side="Name,Choice 1,Choice 2\nMax,Ida,Jun\nNoor,Ida,\n",
        capacities="Name,Capacity\nMax,2\nNoor,1\n",
    )
    assert shown(request)[2] == [{"one_sided": True}, {"two_sided": True}]
    assert (
        "The other side Max Ida Jun 2 seats" in shown(request | {"options": {"two_sided": True}})[1]
    )


def test_a_misspelt_name_is_not_taken_for_a_missing_file():
    _, text, _ = shown(upload(instance="Name,Choice 1\nAnna,Boris\nBoris,Anna\nCyril,Borris\n"))
    assert ("did you mean 'Boris'" in text, "Add their seats" in text) == (True, False)


def test_a_line_at_fault_is_shown_however_far_down_it_is():
    lists = "".join(f"a{n}: b{n}\nb{n}: a{n}\n" for n in range(20)) + "no colon\n"
    ready, text, _ = shown(upload({"format": "native"}, instance=("lists.txt", lists)))
    assert (ready, "41 no colon at fault" in text) == (False, True)


@pytest.mark.parametrize(
    "path", [p for p in SAMPLES if not re.search("matching|grid", p.name)], ids=lambda p: p.name
)
def test_the_page_reads_what_the_command_reads(path):
    file = {"name": path.name, "data": base64.b64encode(path.read_bytes()).decode()}
    request = {"files": {"instance": file}}
    loaded = Preview.of(Upload.of(request)).loaded
    assert loaded.instance.to_dict() == certify.read_instance(path).to_dict()
    assert loaded.summary in shown(request)[1]


def test_the_command_quotes_names_and_flags():
    request = upload({"columns": "A b,C", "one_sided": True}, instance=("-$(x).csv", ""))
    command = Upload.of(request).command("allocate")
    assert command == "certify allocate './-$(x).csv' --columns 'A b,C' --one-sided"
