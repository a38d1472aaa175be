"""How well the Mamdani presets tell the start, middle and end of real wrist contractions.

The data are BioPatRec's flexion and extension: 2 kHz, three repetitions of 3 s on and 3 s off. Each
repetition is scored in turn, by a model that was calibrated on the other two without labels.

The set has no phase labels, so they are model-labelled, by a rule on the signal. The agonist's RMS
is smoothed over a centred 200 ms. A contraction runs from its first to its last crossing of 30 % of
the way from the repetition's rest to its plateau. A decision is at the start if its window's centre
lies in the first 200 ms of that, at the end if in the last 200 ms, and otherwise in the middle.
The presets go by amplitude too, so this measures agreement with the rule and not with physiology.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.io import loadmat
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, sosfiltfilt

from benchmarks import datasets
from benchmarks.tasks import TASKS
from emg_prosthesis._support.types import Array
from emg_prosthesis.control.pipeline import Pipeline
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings.recording import Recording

PRESETS = ("ulkir", "apen")
PHASES = ("start", "middle", "end")
RATE = 2000
_MOVEMENTS = {name: index for index, name in datasets.BIOPATREC.items()}
_CYCLE, _EDGE, _SMOOTHING = 6 * RATE, RATE // 5, RATE // 5
# Each repetition is cut from the rest before it, so that its onset is whole.
_LEAD = RATE
_CROSSING = 0.3


def score_phases(data: Path, limit: int | None = None) -> dict[str, float]:
    """The % of each phase's decisions that name it, as the mean over the first `limit` subjects.

    The keys are such as "ulkir start".
    """
    subjects = TASKS["biopatrec-2ch"].subjects(data)[:limit]
    shares = np.mean([_subject(path) for path in subjects], axis=0)
    return {
        f"{preset} {phase}": 100 * float(shares[row, column])
        for row, preset in enumerate(PRESETS)
        for column, phase in enumerate(PHASES)
    }


def label_phases(agonist: Array, centres: Array) -> Array:
    """The phase at each of these samples of one repetition, or "" outside the contraction."""
    filtered = sosfiltfilt(butter(2, 20, "highpass", fs=RATE, output="sos"), agonist)
    level = np.sqrt(uniform_filter1d(filtered**2, _SMOOTHING).clip(0))
    rest, plateau = np.percentile(level, [15, 75])
    onset, offset = np.flatnonzero(level > rest + _CROSSING * (plateau - rest))[[0, -1]]
    # A contraction that the recording cuts off has no start, or no end.
    return np.select(
        [
            (centres < onset) | (centres > offset),
            (centres < onset + _EDGE) & (onset > 0),
            (centres > offset - _EDGE) & (offset < len(level) - 1),
        ],
        ["", "start", "end"],
        "middle",
    )


def _subject(path: Path) -> Array:
    """(presets, phases) shares."""
    signal = loadmat(path, simplify_cells=True)["recSession"]["tdata"]
    movements = [signal[..., _MOVEMENTS[name]] for name in ("wrist_flexion", "wrist_extension")]
    cycles = [
        [samples[max(0, start - _LEAD) : start + _CYCLE - _LEAD] for samples in movements]
        for start in range(0, 3 * _CYCLE, _CYCLE)
    ]
    counts = np.zeros((len(PRESETS), len(PHASES), 2))
    for held, tested in enumerate(cycles):
        for row, label, state in _fold(cycles[:held] + cycles[held + 1 :], tested):
            counts[row, PHASES.index(label)] += (state == label, 1)
    return counts[..., 0] / counts[..., 1]


def _fold(known: list[list[Array]], tested: list[Array]) -> Iterator[tuple[int, str, str]]:
    """The preset's index, the label and the state of each decision within a contraction."""
    flexion, extension = (np.concatenate(parts).std(axis=0) for parts in zip(*known, strict=True))
    # The electrodes over the two muscles, as the calibration shows them.
    pair = [np.argmax(flexion / extension), np.argmin(flexion / extension)]
    calibration = [
        Recording(samples[:, pair], RATE, ("flexor", "extensor"))
        for cycle in known
        for samples in cycle
    ]
    for row, preset in enumerate(PRESETS):
        model = train(calibration, preset)
        for agonist, samples in zip(pair, tested, strict=True):
            decisions = Pipeline(model).push(samples[:, pair])
            centres = np.array([each.sample for each in decisions]) - model.recipe.window // 2
            labels = label_phases(samples[:, agonist], centres)
            for label, decision in zip(labels.tolist(), decisions, strict=True):
                if label:
                    yield row, label, decision.contraction_state


if __name__ == "__main__":
    for name, share in score_phases(Path(sys.argv[1])).items():
        print(f"{name:13}{share:5.1f} %")
