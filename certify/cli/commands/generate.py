"""`certify generate`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from certify.cli import terminal
from certify.errors import InputError, counted
from certify.formats import write_instance, write_matching
from certify.formats.files import STANDARD_STREAM, require_writable
from certify.generate import FAMILIES
from certify.generate import generate as generate_case
from certify.generate.families import USUAL_SEATS

_FAMILY_LIST = "\n".join(f"- **{name}**: {family.summary}" for name, family in FAMILIES.items())


def generate(
    family: Annotated[
        str, typer.Argument(metavar="FAMILY", help="One of those above.")
    ] = "planted",
    agents: Annotated[int, typer.Option("--agents", "-n", help="The number of agents.")] = 24,
    degree: Annotated[int, typer.Option(help="The mean length of a list, roughly.")] = 20,
    ties: Annotated[
        float, typer.Option(help="The chance that an entry is tied with the one before it.")
    ] = 0.0,
    seed: Annotated[int, typer.Option(help="The same seed gives the same files.")] = 0,
    output: Annotated[
        str,
        typer.Option("--output", "-o", metavar="FILE", help="The instance, as text or as .json."),
    ] = STANDARD_STREAM,
    matching: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The matching. For NAME.txt it is NAME.matching.txt."),
    ] = None,
    seats: Annotated[
        int | None,
        typer.Option(
            help="The mean capacity of a hospital or item.", show_default=str(USUAL_SEATS)
        ),
    ] = None,
    lower_quotas: Annotated[
        float, typer.Option(help="The chance that a hospital or item has a lower quota.")
    ] = 0.0,
) -> None:
    if matching is None and output != STANDARD_STREAM:
        require_writable(output)
        matching = str(Path(output).with_suffix(f".matching{Path(output).suffix}"))
    if matching is not None:
        require_writable(matching)
        if Path(matching).resolve() == Path(output).resolve():
            raise InputError("the instance and the matching need a file each", matching)
    with terminal.interruptible():
        logging.getLogger("certify").info("generating")
        instance, pairs = generate_case(family, agents, degree, seed, ties, seats, lower_quotas)
    logging.getLogger("certify").info("writing")
    write_instance(instance, output)
    if matching is not None:
        write_matching(pairs, matching)
    if STANDARD_STREAM not in (output, matching):
        terminal.say(
            f"Wrote {output} ({counted(len(instance), 'agent')}, "
            f"{counted(instance.edge_count, 'edge')}) "
            f"and {matching} ({counted(len(pairs), 'pair')})."
        )


generate.__doc__ = (
    f"Make a seeded instance and a matching whose verdict is known.\n\n{_FAMILY_LIST}"
)
