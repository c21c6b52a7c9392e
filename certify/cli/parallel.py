"""The flags of the commands that spread their work."""

from typing import Annotated

import typer

_PANEL = "Workers"

WorkersOption = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="Local processes; by default one for each core.", rich_help_panel=_PANEL
    ),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Use this Dask cluster instead.", rich_help_panel=_PANEL),
]
