"""The recognition tasks: who is tested, and what is learned from first."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks.sets import datasets
from emg_prosthesis.recordings.recording import Recording

#: The contractions to train on, and those to test on.
Fold = tuple[list[Recording], list[Recording]]


@dataclass(frozen=True)
class Task:
    archive: str
    pattern: str
    folds: Callable[[Path], Iterator[Fold]]

    def subjects(self, data: Path) -> list[Path]:
        return datasets.subjects(datasets.unpacked(data, self.archive), self.pattern)


def _three_dc(subject: Path, gestures: tuple[str, ...]) -> Iterator[Fold]:
    yield (
        datasets.three_dc(subject, "train", gestures),
        datasets.three_dc(subject, "test", gestures),
    )


def _split(parts: list[Recording], is_test: Callable[[int], bool]) -> Fold:
    tested = [part for part in parts if is_test(part.contractions[0].repetition)]
    return [part for part in parts if part not in tested], tested


def _biopatrec(subject: Path, channels: tuple[int, ...]) -> Iterator[Fold]:
    parts = datasets.biopatrec(subject, channels)
    for held in range(3):
        yield _split(parts, held.__eq__)


def _sapsanis(subject: Path) -> Iterator[Fold]:
    yield _split(datasets.sapsanis(subject), lambda repetition: repetition % 2 == 0)


def _force(subject: Path, trained_on: str) -> Iterator[Fold]:
    tested = datasets.force(subject, "20P") + datasets.force(subject, "80P")
    yield datasets.force(subject, trained_on), tested


def _shift(subject: Path) -> Iterator[Fold]:
    tested = [part for trial in (2, 3, 4) for part in datasets.ciil(subject, f"trial_{trial}")]
    yield datasets.ciil(subject, "training"), tested


TASKS = {
    "3dc-11": Task("3dc", "Participant*", lambda s: _three_dc(s, datasets.THREE_DC)),
    "3dc-7": Task("3dc", "Participant*", lambda s: _three_dc(s, datasets.THREE_DC_7)),
    "biopatrec-4ch": Task("biopatrec", "*/*.mat", lambda s: _biopatrec(s, (0, 1, 2, 3))),
    "biopatrec-2ch": Task("biopatrec", "*/*.mat", lambda s: _biopatrec(s, (0, 2))),
    "sapsanis": Task("uci-sapsanis", "*/*.mat", _sapsanis),
    "force": Task("contraction-intensity", "S*", lambda s: _force(s, "50P")),
    "force-ramp": Task("contraction-intensity", "S*", lambda s: _force(s, "Ramp")),
    "shift": Task("ciil", "*/subject*", _shift),
}
