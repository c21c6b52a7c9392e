"""`certify convert`: any format that we read, as native text or JSON."""

from __future__ import annotations

from typing import Annotated

import typer

from certify.cli.inputs import InstanceArgument, Reading, load_instance, reads_input
from certify.formats import write_instance


@reads_input
def convert(
    instance: InstanceArgument,
    output: Annotated[str, typer.Option("--output", "-o")] = "-",
    *,
    reading: Reading,
) -> None:
    """Write an instance as native text or JSON."""
    write_instance(load_instance(instance, reading).instance, output, [instance])
