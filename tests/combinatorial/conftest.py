import sys

import pytest

from combinatorial import kernel


@pytest.fixture
def ways(monkeypatch):
    """Whether kernels were asked to be compiled. All of them then run interpreted."""
    asked, runner = set(), kernel.runner
    for name, module in list(sys.modules.items()):
        if name.startswith("combinatorial.") and module is not kernel and hasattr(module, "runner"):
            monkeypatch.setattr(
                module, "runner", lambda loop, way: asked.add(way) or runner(loop, False)
            )
    return asked
