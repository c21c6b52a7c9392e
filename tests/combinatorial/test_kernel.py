"""The switch between interpreted and compiled, on a kernel made for the purpose."""

import errno
import functools
import importlib.util
import sys

import numba
import numpy as np
import pytest
from numba.core import caching

from combinatorial import kernel, kernel_cache

COMPILING = "compiling for large instances; later runs reuse the result"
NOT_KEPT = "compiling anew in every run; set NUMBA_CACHE_DIR to a folder that can keep the result"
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
    monkeypatch.setattr(kernel, "_can_compile", functools.cache(kernel._can_compile.__wrapped__))
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel_cache.tell_once.cache_clear()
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


def run_anew(loop, dtype=np.int64):
    """Run as a new process would, and say whether the compiled code came from the cache."""
    assert kernel.runner(loop, True)(np.array([1, 5], dtype), 1).tolist() == [1, 10]
    dispatcher = kernel._dispatchers.pop(loop)
    assert dispatcher.targetoptions["nogil"]
    return bool(dispatcher.stats.cache_hits)


def test_kernels_are_compiled_once_and_announced_in_one_line(double_last, caplog):
    assert [run_anew(double_last, np.int64), run_anew(double_last, np.int32)] == [False, False]
    assert caplog.messages == [COMPILING]
    kernel_cache.tell_once.cache_clear()
    assert run_anew(double_last)
    assert caplog.messages == [COMPILING]
    kernel.runner(double_last, True)(np.array([1, 5]), 1)
    assert [kernel.worth_compiling(steps) for steps in (19_999, 20_000)] == [False, True]


def test_a_kernel_is_compiled_even_where_nothing_can_be_cached(double_last, caplog, monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    assert not run_anew(double_last)
    assert caplog.messages == [NOT_KEPT]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept", [0, 40])
def test_a_damaged_cache_costs_one_compilation(double_last, tmp_path, suffix, kept):
    run_anew(double_last)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:kept])
    assert [run_anew(double_last), run_anew(double_last)] == [False, True]


def test_code_for_other_types_is_never_run(double_last, tmp_path):
    """Two processes that compile at the same moment may choose the same name for their files."""
    run_anew(double_last, np.int64)
    run_anew(double_last, np.int32)
    wide, narrow = sorted(tmp_path.rglob("*.nbc"))
    wide.write_bytes(narrow.read_bytes())
    assert [run_anew(double_last), run_anew(double_last)] == [False, True]


def test_a_full_disk_costs_a_compilation_and_leaves_no_index(
    double_last, tmp_path, caplog, monkeypatch
):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", full)
    assert not run_anew(double_last)
    assert caplog.messages == [COMPILING, NOT_KEPT]
    assert list(tmp_path.rglob("*.nbi")) == []


@pytest.mark.parametrize("broken", [False, True])
def test_without_numba_a_kernel_is_interpreted(double_last, caplog, monkeypatch, broken):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", not broken)
    if broken:
        monkeypatch.setitem(sys.modules, "numba", None)
    assert isinstance(kernel.runner(double_last, True)(np.array([1, 5]), 1), memoryview)
    assert ("numba does not load" in caplog.text) == broken
