"""`import certify` loads each name on first use."""

import ast
import doctest
import subprocess
import sys
from pathlib import Path

import pytest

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
