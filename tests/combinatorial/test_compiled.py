"""Compiled kernels give what interpreted ones give."""

import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings

import combinatorial
from certify import Instance, Matching, verify
from certify.generate import generate
from certify.generate.families import KNOWN_STRICT
from certify.model.reverse_arcs import reverse_positions
from certify.verification.engines import ask_combinatorial
from combinatorial.auxiliary import build_auxiliary
from tests.cases import drawn, long_lists_case, profile, strict_case


def require_same_both_ways(matching):
    plain, compiled = (ask_combinatorial(matching, way) for way in (False, True))
    assert plain.certificate.to_json() == compiled.certificate.to_json()
    lists = matching.instance.indptr, matching.instance.neighbours
    assert (reverse_positions(*lists, False) == reverse_positions(*lists, True)).all()


@given(drawn(strict_case, most=24))
@settings(max_examples=300)
def test_small_cases(case):
    require_same_both_ways(Matching(Instance(case[0]), case[1]))
    plain, compiled = (combinatorial.dissect(profile(*case), way) for way in (False, True))
    assert (plain.steps, plain.decomposition) == (compiled.steps, compiled.decomposition)


@pytest.mark.parametrize("kind", [np.int16, np.int64, np.uint32, np.uint64])
def test_long_lists_in_arrays_of_any_integer_type(kind):
    usual = profile(*long_lists_case(random.Random(0), 97))
    lists = usual.indptr, usual.neighbours, usual.back_ranks
    other = combinatorial.Profile(*(array.astype(kind) for array in lists), usual.mates)
    plain, compiled = build_auxiliary(usual, False), build_auxiliary(other, True)
    assert plain.starts.tolist() == compiled.starts.tolist()
    assert plain.targets.tolist() == compiled.targets.tolist()


@pytest.mark.parametrize("family", [*KNOWN_STRICT, "random"])
def test_families_too_deep_for_recursion(family):
    require_same_both_ways(generate(family, 300 if family == "complete" else 6000, degree=6)[1])


def test_a_million_edges_are_verified_and_checked():
    result = verify(*generate("planted", 100_100))
    assert result.instance.edge_count > 1_000_000
    assert result.popular
    assert len(result.certificate.dual.y) > 10_000


@pytest.mark.parametrize("has_cache_folder", [True, False])
def test_compilation_is_announced_and_needs_no_writable_installation(tmp_path, has_cache_folder):
    installed = tmp_path / "combinatorial"
    source = Path(combinatorial.__file__).parent
    shutil.copytree(source, installed, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in place of a folder stops even root, whom permissions would not.
    (installed / "__pycache__").touch()
    home = tmp_path / "home"
    home.mkdir() if has_cache_folder else home.touch()
    script = (
        "import numpy as np; from combinatorial import kernel, search\n"
        "bases = np.zeros(1, np.int32)\n"
        "run = kernel.runner(search._name_blossoms, True)\n"
        "run(bases + search.OUTER, bases - 1, bases + 7, bases); print(bases[0])"
    )
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
    environment |= {"HOME": str(home), "XDG_CACHE_HOME": str(home)}
    first, second = (
        subprocess.run(
            [sys.executable, "-c", script],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        for _ in range(2)
    )
    assert first.stdout == second.stdout == "7\n"
    assert "compiling" in first.stderr
    assert second.stderr == "" if has_cache_folder else "NUMBA_CACHE_DIR" in second.stderr
