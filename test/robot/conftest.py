"""Real EMG for whole-graph tests: a model of two repetitions, and the third to replay."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from benchmarks.sets.datasets import biopatrec, joined, subjects
from emg_prosthesis.cli.main import main
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.simulators.gazebo.install import find_gz, find_python
from emg_prosthesis.recordings import Recording, write_recording
from support.needs import missing
from support.network import private_network
from support.simulators import GazeboCommand


@dataclass(frozen=True)
class Wearer:
    folder: Path
    #: The third repetition's contractions.
    unseen: dict[str, Recording]

    @property
    def model(self):
        return self.folder / "wearer.model"

    def recording(self, *gestures):
        """A CSV of these unseen contractions, one after the other."""
        path = self.folder / f"{'-'.join(gestures)}.csv"
        if not path.exists():
            write_recording(path, joined(self.unseen[gesture] for gesture in gestures))
        return path

    def following(self):
        """The options with which replay plays whatever emg/perform asks for."""
        file, test_file = self.folder / "training.csv", self.recording(*self.unseen)
        return {"model": self.model, "file": file, "test_file": test_file, "follow": True}


@pytest.fixture(scope="session")
def wearer(data, tmp_path_factory):
    parts = biopatrec(subjects(data("biopatrec"), "**/*.mat")[0])
    third = [part for part in parts if part.contractions[0].repetition == 2]
    unseen = {part.contractions[0].gesture: part for part in third}
    wearer = Wearer(tmp_path_factory.mktemp("wearer"), unseen)
    training = wearer.folder / "training.csv"
    write_recording(training, joined(p for p in parts if p.contractions[0].repetition < 2))
    assert main(["train", str(training), "-o", str(wearer.model)]) == 0
    return wearer


@pytest.fixture(scope="session")
def gz():
    try:
        program = find_gz()
        find_python(program)
    except EmgError as error:
        missing(str(error))
    return program


@pytest.fixture
def gazebo(gz, monkeypatch):
    """A real Gazebo may start, with no window and no network. Ask for this before `ros`."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("GZ_PARTITION", "test")
    with private_network():
        yield GazeboCommand(gz)
