import threading

import highspy

from lp import highs


def test_a_solve_in_a_thread_resets_the_scheduler_of_that_thread(monkeypatch):
    threads = []
    reset = highspy.Highs.resetGlobalScheduler

    def recorded(blocking):
        threads.append(threading.current_thread())
        reset(blocking)

    monkeypatch.setattr(highspy.Highs, "resetGlobalScheduler", staticmethod(recorded))
    solver = highs.new_solver(highs.LARGE_FROM_COLUMNS)
    solver.addCol(-1, 0, 3, 0, [], [])
    assert highs.find_vertex(solver, "a box").col_value == [3]
    assert len(threads) == 1
    assert threads[0] is not threading.current_thread()
