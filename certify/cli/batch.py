"""`certify batch`."""

from certify.errors import NoAnswerError


def batch() -> None:
    """Verify many matchings, and write one table."""
    raise NoAnswerError("batch is not available yet")
