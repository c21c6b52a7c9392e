"""`import certify` loads each name on first use."""

import ast
import doctest
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import certify
from tests.stored.surface import PACKAGES


def test_the_example_in_the_help_runs():
    failed, attempted = doctest.testmod(certify)
    assert (failed, attempted > 0) == (0, True)


def test_type_checkers_see_the_same_names_as_python():
    imports = {
        alias.asname: node.module.removeprefix("certify.")
        for node in ast.walk(ast.parse(Path(certify.__file__).read_text()))
        if isinstance(node, ast.ImportFrom) and node.module.startswith("certify.")
        for alias in node.names
    }
    assert imports == certify._HOMES
    assert all(getattr(certify, name).__name__ == name for name in certify.__all__)
    assert set(certify.__all__) <= set(dir(certify))
    assert not hasattr(certify, "verfy")


@pytest.mark.parametrize("package", [name for name in PACKAGES if name.startswith("certify.")])
def test_each_package_can_be_the_first_to_load(package):
    subprocess.run([sys.executable, "-c", f"import certify; {package}.__all__"], check=True)


def test_intel_macs_get_a_numba_that_has_a_wheel():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    numba = [r for r in map(Requirement, project["dependencies"]) if r.name == "numba"]

    def allowed(version, machine):
        mac = {"sys_platform": "darwin", "platform_machine": machine}
        return all(version in r.specifier for r in numba if not r.marker or r.marker.evaluate(mac))

    assert allowed("0.62.1", "x86_64")
    assert not allowed("0.63.0", "x86_64")
    assert allowed("0.63.0", "arm64")
