"""The switch between interpreted and compiled, on a kernel made for the purpose."""

import importlib.util
import sys

import numba
import numpy as np
import pytest

import combinatorial
from combinatorial import auxiliary, kernel, paths, search, witness
from tests.cases import FIGURE_1, FIGURE_2, FIGURE_3, profile

SOURCE = """
from combinatorial.hints import prefetch, unsigned
from combinatorial.kernel import inlined

@inlined
def total(first, second):
    return first + second

@inlined
def twice(value):
    return total(value, value)

def _double_last(values, last):
    prefetch(values, 10**9)
    values[unsigned(last)] = twice(values[last])
    return values
"""


@pytest.fixture
def double_last(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel, "_dispatchers", {})
    (tmp_path / "toy.py").write_text(SOURCE)
    spec = importlib.util.spec_from_file_location("toy", tmp_path / "toy.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "toy", module)
    spec.loader.exec_module(module)
    return module._double_last


def test_interpreted_kernels_write_through_views(double_last):
    values = np.array([1, 5])
    assert isinstance(kernel.runner(double_last, False)(values, 1), memoryview)
    assert values.tolist() == [1, 10]
    assert [kernel.worth_compiling(steps) for steps in (399_999, 400_000)] == [False, True]


def test_a_kernel_is_compiled_and_announced_once(double_last, caplog):
    for _ in range(2):
        assert kernel.runner(double_last, True)(np.array([1, 5]), 1).tolist() == [1, 10]
        assert kernel._dispatchers.pop(double_last).targetoptions["nogil"]
    assert caplog.messages == ["compiling 'double last' for large instances; later runs reuse it"]
    kernel.runner(double_last, True)(np.array([1, 5]), 1)
    assert [kernel.worth_compiling(steps) for steps in (19_999, 20_000)] == [False, True]


def test_a_kernel_is_compiled_even_where_nothing_can_be_cached(double_last, caplog, monkeypatch):
    monkeypatch.setattr(numba.core.caching.CacheImpl, "_locator_classes", [])
    assert kernel.runner(double_last, True)(np.array([1, 5]), 1).tolist() == [1, 10]
    assert kernel._dispatchers[double_last].targetoptions["nogil"]
    advice = "no folder to keep compiled code in; set NUMBA_CACHE_DIR to save this wait"
    assert caplog.messages[0] == advice


@pytest.fixture
def ways(monkeypatch):
    """What each kernel was asked to be. All of them then run interpreted."""
    asked = set()
    for module in (auxiliary, paths, search, witness):
        monkeypatch.setattr(
            module, "runner", lambda loop, way: asked.add(way) or kernel.runner(loop, False)
        )
    return asked


@pytest.mark.parametrize("figure", [FIGURE_1, FIGURE_2, FIGURE_3])
@pytest.mark.parametrize("entry", [combinatorial.decide, combinatorial.dissect])
@pytest.mark.parametrize("options", [{}, {"compiled": True}])
def test_every_kernel_runs_the_way_that_was_chosen(ways, figure, entry, options):
    entry(profile(*figure), **options)
    assert ways == {bool(options)}


def test_the_size_of_the_instance_chooses_the_way(ways, monkeypatch):
    monkeypatch.setattr(combinatorial.verdict, "worth_compiling", lambda steps: steps == 8 + 4)
    combinatorial.decide(profile(*FIGURE_2))
    assert ways == {True}
