import shutil
from pathlib import Path

import pytest


@pytest.fixture
def in_copy(tmp_path, monkeypatch):
    """Work in a copy of the stored files, so that no command can change them."""
    for folder in Path(__file__).parent.glob("*-[0-9]/"):
        shutil.copytree(folder, tmp_path / folder.name)
    monkeypatch.chdir(tmp_path)
