"""The public sets, read from their publishers' own layouts."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
from scipy.io import loadmat

from emg_prosthesis._support.types import Array
from emg_prosthesis.recordings.recording import Contraction, Recording

THREE_DC = (
    *("rest", "radial_deviation", "wrist_flexion", "ulnar_deviation", "wrist_extension"),
    *("supination", "pronation", "close", "open", "tripod", "pinch"),
)
THREE_DC_7 = ("rest", "open", "close", "wrist_flexion", "wrist_extension", "pinch", "tripod")
BIOPATREC = {
    0: "open",
    1: "close",
    2: "wrist_flexion",
    3: "wrist_extension",
    7: "pinch",
    8: "thumb_up",
}
SAPSANIS = {
    "cyl": "cylindrical",
    "hook": "hook",
    "lat": "key",
    "palm": "palmar",
    "spher": "spherical",
    "tip": "pinch",
}
CIIL = ("close", "open", "rest", "wrist_extension", "wrist_flexion")
FORCE = ("rest", "wrist_flexion", "wrist_extension", "pronation", "supination", "tripod", "open")
MYO = (
    *("rest", "wrist_flexion", "wrist_extension", "radial_deviation", "ulnar_deviation"),
    *("pronation", "supination", "close"),
)


def unpacked(folder: Path, name: str) -> Path:
    """`folder/name`, or `folder/name.tar.xz` unpacked into the user's cache."""
    if (folder / name).is_dir():
        return folder / name
    archive = folder / f"{name}.tar.xz"
    size = archive.stat().st_size
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    target = home / "emg_prosthesis" / f"{name}-{size}"
    if not target.is_dir():
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(dir=target.parent))
        subprocess.run(["tar", "-xf", archive, "-C", scratch, "--no-same-owner"], check=True)
        try:
            scratch.rename(target)
        except OSError:  # another run was quicker
            shutil.rmtree(scratch)
    return target / name


def contraction(samples: Array, rate: float, gesture: str, repetition: int) -> Recording:
    names = tuple(f"ch{number + 1}" for number in range(samples.shape[1]))
    label = Contraction(0, len(samples), gesture, repetition)
    return Recording(np.asarray(samples, dtype=float), rate, names, (label,))


def joined(parts: Iterable[Recording]) -> Recording:
    """One recording, with a break wherever two parts meet."""
    parts = list(parts)
    starts = np.cumsum([0, *(len(part.samples) for part in parts)]).tolist()
    labels = tuple(
        replace(label, start=label.start + start, stop=label.stop + start)
        for part, start in zip(parts, starts, strict=False)
        for label in part.contractions
    )
    samples = np.concatenate([part.samples for part in parts])
    return replace(parts[0], samples=samples, contractions=labels, breaks=tuple(starts[1:-1]))


def subjects(folder: Path, pattern: str) -> list[Path]:
    return sorted(folder.glob(pattern), key=lambda path: (len(path.name), path.name))


@cache
def _table(path: Path) -> Array:
    return np.loadtxt(path, delimiter=",", ndmin=2)


def three_dc(subject: Path, part: str, gestures: Iterable[str] = THREE_DC) -> list[Recording]:
    """`part` is train or test."""
    found = []
    for path in sorted((subject / part / "EMG").glob("3dc_EMG_gesture_*.txt")):
        repetition, label = map(int, path.stem.split("_")[-2:])
        if THREE_DC[label] in gestures:
            found.append(contraction(_table(path), 1000, THREE_DC[label], repetition))
    return found


def biopatrec(subject: Path, channels: Iterable[int] = range(4)) -> list[Recording]:
    signal = loadmat(subject, simplify_cells=True)["recSession"]["tdata"][:, list(channels)]
    pieces = [(movement, name, 0.45, 2.55) for movement, name in BIOPATREC.items()]
    pieces += [(movement, "rest", 4.5, 5.5) for movement in (0, 3, 6)]
    found = []
    for repetition in range(3):
        for movement, name, *times in pieces:
            start, stop = (round((6 * repetition + time) * 2000) for time in times)
            found.append(contraction(signal[start:stop, :, movement], 2000, name, repetition))
    return found


def sapsanis(subject: Path) -> list[Recording]:
    """Repetitions count from 1, and each comes without its first second."""
    content = loadmat(subject)
    return [
        contraction(samples[500:], 500, name, repetition)
        for key, name in SAPSANIS.items()
        for repetition, samples in enumerate(
            np.stack([content[f"{key}_ch1"], content[f"{key}_ch2"]], axis=-1), start=1
        )
    ]


def ciil(subject: Path, part: str) -> list[Recording]:
    """`part` is training or trial_1 to trial_4."""
    found = []
    for path in sorted((subject / part).glob("R_*_C_*.csv")):
        repetition, label = map(int, path.stem.split("_")[1::2])
        found.append(contraction(_table(path), 200, CIIL[label], repetition))
    return found


def force(subject: Path, effort: str) -> list[Recording]:
    """`effort` is 20P, 50P, 80P or Ramp."""
    found = []
    for path in sorted(subject.glob(f"*_{effort}_C*_R*.csv")):
        label, repetition = (int(word[1:]) for word in path.stem.split("_")[-2:])
        found.append(contraction(_table(path), 1000, FORCE[label - 1], repetition))
    return found


def myo_stream(session: Path, number: int) -> Recording:
    """One unbroken minute. Its labels are the prompts, which the wearer follows late.

    The file's number names the gesture, because one file has another's number in its prompts.
    """
    lines = (session / f"{number}.txt").read_text().splitlines()
    table = np.loadtxt([line for line in lines if line.count(",") == 8], delimiter=",")
    edges = [0, *(np.flatnonzero(np.diff(table[:, 8])) + 1).tolist(), len(table)]
    labels = tuple(
        Contraction(start, stop, MYO[number if table[start, 8] else 0], index // 2)
        for index, (start, stop) in enumerate(zip(edges, edges[1:], strict=False))  # noqa: RUF007
    )
    return replace(contraction(table[:, :8], 200, "rest", 0), contractions=labels)
