"""`certify check INSTANCE --none CERTIFICATE`."""

from typing import Any

from certify import finding
from certify.cli import terminal
from certify.cli.inputs import Reading, load_instance
from certify.errors import InputError, listing, quote
from certify.files import display_name
from certify.finding.checker.document import NO_STABLE
from certify.formats import read_json


def check_none(instance_path: str, certificate_path: str, as_json: bool, reading: Reading) -> int:
    """Returns the exit code: 0 if the certificate proves its verdict, and otherwise 1."""
    with terminal.interruptible():
        loaded = load_instance(instance_path, reading)
        try:
            document: Any = read_json(certificate_path)
            report = finding.check_none(loaded.instance, document)
        except InputError as error:
            raise error.located(display_name(certificate_path)) from None
    if keys := listing([quote(key) for key in report.ignored_keys]):
        terminal.note(f"warning: unknown keys in the certificate, which are not checked: {keys}")
    claim = f"no matching is {'stable' if report.verdict == NO_STABLE else 'popular'}"
    if as_json:
        terminal.say_json(report.to_dict() | {"read": loaded.facts})
    elif report.valid:
        terminal.say(f"Valid: the certificate proves that {claim}.", "bold green")
        terminal.say(f"  {report.argument}\n{loaded.summary}")
    else:
        terminal.say(f"Invalid: the certificate does not prove that {claim}.", "bold red")
        terminal.say(f"  {report.violations[0]}\n{loaded.summary}")
    return 0 if report.valid else 1
