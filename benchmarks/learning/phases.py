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

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from scipy.io import loadmat
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, sosfiltfilt

from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis._support.types import Array
from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning.mamdani.contraction_states import ContractionStates
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Extractor, join_frames

PRESETS = ("ulkir", "apen")
PHASES = ("start", "middle", "end")
RATE = 2000
_MOVEMENTS = {name: index for index, name in datasets.BIOPATREC.items()}
_CYCLE, _EDGE, _SMOOTHING = 6 * RATE, RATE // 5, RATE // 5
# Each repetition is cut from the rest before it, so that its onset is whole.
_LEAD = RATE
_CROSSING = 0.3
WINDOWS, CONTRACTIONS, RANGES = "windows", "contractions", "output ranges"
# Ülkir's outputs for the three phases of a flexion, and of an extension: 0 is S1.
_ULKIR_OUTPUTS = ((2, 1, 0), (0, 1, 2))
# In decisions: how late an end may be named, and how early before it is a false one.
_LATE, _EARLY = 4, 20

#: (preset, way of scoring, phase): a percentage.
Shares = dict[tuple[str, str, str], float]


def score_phases(data: Path, limit: int | None = None) -> dict[str, float]:
    """The % of each phase's decisions that name it, with keys such as "ulkir start"."""
    shares = mean_shares([score_subject(path) for path in subjects(data)[:limit]])
    return {f"{p} {phase}": share for (p, way, phase), share in shares.items() if way == WINDOWS}


def subjects(data: Path) -> list[Path]:
    return TASKS["biopatrec-2ch"].subjects(data)


def mean_shares(each: Sequence[Shares]) -> Shares:
    return {key: float(np.mean([shares[key] for shares in each])) for key in each[0]}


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


def score_subject(path: Path) -> Shares:
    signal = loadmat(path, simplify_cells=True)["recSession"]["tdata"]
    movements = [signal[..., _MOVEMENTS[name]] for name in ("wrist_flexion", "wrist_extension")]
    cycles = [
        [samples[max(0, start - _LEAD) : start + _CYCLE - _LEAD] for samples in movements]
        for start in range(0, 3 * _CYCLE, _CYCLE)
    ]
    marks = defaultdict[tuple[str, str, str], list[bool]](list)
    for held, tested in enumerate(cycles):
        known = cycles[:held] + cycles[held + 1 :]
        flexion, extension = (np.concatenate(part).std(axis=0) for part in zip(*known, strict=True))
        # The electrodes over the two muscles, as the calibration shows them.
        pair = [np.argmax(flexion / extension), np.argmin(flexion / extension)]
        calibration = [
            Recording(samples[:, pair], RATE, ("flexor", "extensor"))
            for cycle in known
            for samples in cycle
        ]
        for preset in PRESETS:
            model = train(calibration, preset)
            for agonist, samples in enumerate(tested):
                for way, phase, right in _marks(model, samples[:, pair], agonist):
                    marks[preset, way, phase] += np.ravel(right).tolist()
    return {key: 100 * float(np.mean(right)) for key, right in marks.items()}


def _marks(model: Model, samples: Array, agonist: int) -> Iterator[tuple[str, str, Array | bool]]:
    """Whether each answer in one contraction is right, for each way of scoring and each phase."""
    decisions = Pipeline(model).push(samples)
    centres = np.array([each.sample for each in decisions]) - model.recipe.window // 2
    labels = label_phases(samples[:, agonist], centres)
    states = np.array([each.contraction_state for each in decisions])
    for phase in PHASES:
        yield WINDOWS, phase, states[labels == phase] == phase
    start, middle, end = (np.flatnonzero(labels == phase) for phase in PHASES)
    if len(start):
        yield CONTRACTIONS, "start", "start" in states[start]
    yield CONTRACTIONS, "middle", (states[middle] == "middle").mean() > 0.5
    if len(end):
        yield CONTRACTIONS, "end", "end" in states[end[0] : end[-1] + 1 + _LATE]
    yield CONTRACTIONS, "with a false end", "end" in states[middle[:-_EARLY]]
    if model.setup.preset == "ulkir":
        assert isinstance(model.recognizer, ContractionStates)
        frames = join_frames(list(Extractor(model.recipe).push(samples)))
        outputs = model.recognizer.infer(frames.values)[0]
        for phase, expected in zip(PHASES, _ULKIR_OUTPUTS[agonist], strict=True):
            yield RANGES, phase, outputs[labels == phase] == expected
