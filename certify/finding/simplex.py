"""HiGHS, run in short stretches, since neither the clock nor Ctrl-C reaches into one."""

from __future__ import annotations

import highspy

from certify.finding.deadline import Deadline

_ITERATIONS_AT_A_TIME = 1000


def new_solver() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("simplex_iteration_limit", _ITERATIONS_AT_A_TIME)
    return highs


def solve(highs: highspy.Highs, deadline: Deadline) -> highspy.HighsModelStatus:
    pauses = (highspy.HighsModelStatus.kIterationLimit, highspy.HighsModelStatus.kTimeLimit)
    while True:
        # HiGHS counts its limit over all runs together.
        highs.setOptionValue("time_limit", highs.getRunTime() + deadline.seconds_left())
        highs.run()
        status: highspy.HighsModelStatus = highs.getModelStatus()
        if status not in pauses:
            return status
