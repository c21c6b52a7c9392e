"""The ways in which an engine gives no answer. Every message is ready to show to a user."""


class NoAnswerError(Exception):
    """The engine has no proved answer, and so gives none."""


class TooLargeError(NoAnswerError):
    """The instance is past a stated size; nothing was computed."""


class SolverError(NoAnswerError):
    """The solver did not report an optimum, or its optima contradict each other."""


class ProofError(NoAnswerError):
    """The solver's floating-point answer could not be turned into an exact proof."""
