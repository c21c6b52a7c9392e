import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public_data():
    """The folder of public instance files, which is not part of the project."""
    folder = os.environ.get("CERTIFY_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set CERTIFY_DATA to the folder of public instance files")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parent.parent / "examples"
