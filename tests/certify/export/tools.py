import shutil
import subprocess

import pytest

from certify.export import export
from tests.certify.explain.cases import case


def exported(name, kind, **options):
    return export(case(name).instance, case(name), kind, **options)


def run(program, *arguments, folder):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is not on PATH")
    return subprocess.run(
        [program, *arguments],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=300,
    )
