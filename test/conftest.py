import contextlib
import os
from pathlib import Path

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.sets.datasets import unpacked
from emg_prosthesis._support.process import avoid_shared_memory
from emg_prosthesis.cli.main import main
from support.needs import missing, need_module
from support.ros import Ros, free_domain

avoid_shared_memory()  # for the tests' own nodes too: they kill many processes
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=50,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# Hypothesis also draws the literals of whichever modules have been imported so far. Its examples
# would then depend on the order of the tests, in spite of the seed.
with contextlib.suppress(ImportError):  # Ubuntu 24.04's is too old to do so
    from hypothesis.internal.conjecture import providers

    providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test reads or writes the user's profiles or ROS logs."""
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data_home"))
    monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path / "ros_log"))


@pytest.fixture(scope="session")
def data():
    """data("3dc") is the folder of that public set."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("EMG_PROSTHESIS_DATA") or beside)

    def find(name):
        try:
            return unpacked(folder, name)
        except FileNotFoundError:
            return missing(f"the recordings {name!r} are absent: set EMG_PROSTHESIS_DATA")

    return find


@pytest.fixture
def cli(capsys):
    """Runs emg-prosthesis in this process, and gives its exit code, stdout and stderr."""

    def run(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def ros(tmp_path, monkeypatch):
    need_module("rclpy")
    with free_domain() as domain:
        monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))
        graph = Ros(tmp_path, domain)
        yield graph
        graph.close()
