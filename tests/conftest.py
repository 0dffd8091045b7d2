import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=100,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
# Hypothesis also draws on the constants of whichever modules happen to be loaded, which makes the
# examples depend on the order of the tests. It has no setting for that.
providers._get_local_constants = providers.Constants

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of published data and generated tasks, which lies beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("needs the published data in ../shared")
    return folder


@pytest.fixture(scope="session")
def swipl():
    path = shutil.which("swipl")
    if path is None:
        pytest.skip("needs SWI-Prolog as an oracle")
    return path
