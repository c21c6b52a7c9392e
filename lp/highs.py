"""How every program here is run in HiGHS: quietly, and so that Ctrl-C stops a long solve."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from lp.errors import SolverError

# From this many columns on, a cold simplex can stall among the many edges of equal weight, and
# a solve lasts long enough for Ctrl-C to matter.
LARGE_FROM_COLUMNS = 5_000


def new_solver(columns: int) -> Any:
    """An empty `highspy.Highs`, set up for a program of this size."""
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    large = columns >= LARGE_FROM_COLUMNS
    # The interior point method ends with a crossover, so it too leaves a vertex and a basis.
    highs.setOptionValue("solver", "ipm" if large else "simplex")
    if large:
        highs.HandleUserInterrupt = True
    return highs


def find_vertex(highs: Any, name: str) -> Any:
    """An optimal vertex of the program `name`, with its dual. The next solve starts from it."""
    if highs.HandleUserInterrupt:
        # Python handles a signal only between its own instructions, so this thread only waits.
        with ThreadPoolExecutor(1) as pool:
            try:
                pool.submit(_run_in_short_lived_thread, highs).result()
            except BaseException:
                highs.cancelSolve()
                raise
        highs.setOptionValue("solver", "simplex")
    else:
        highs.run()
    require_optimum(highs, name)
    return highs.getSolution()


def require_optimum(highs: Any, name: str) -> None:
    """Raise unless the `highspy.Highs` object has solved its model."""
    import highspy

    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kOptimal:
        raise SolverError(f"HiGHS found no optimum of {name}: {highs.modelStatusToString(status)}")


def _run_in_short_lived_thread(highs: Any) -> None:
    try:
        highs.run()
    finally:
        # HiGHS keeps a scheduler for each thread. On Windows, a thread that ends with its
        # scheduler alive can deadlock, so highspy's own threaded solve resets it likewise.
        highs.resetGlobalScheduler(False)
