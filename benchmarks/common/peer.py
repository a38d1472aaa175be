"""Running LibEMG beside us, from an environment of its own."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.learning.daily import mean_of
from benchmarks.sets.tasks import Fold
from emg_prosthesis.signal.envelope import looks_like_envelope


def ask_peer(
    python: Path, question: str, inputs: Iterable[Mapping[str, Any]]
) -> list[dict[str, float]]:
    """An answer for each input, all from one process, because LibEMG takes long to import."""
    # The ROS wheels' variables belong to our environment.
    ours = ("_ROS_WHEELS_BOOTSTRAP_COMPLETE", "LD_LIBRARY_PATH", "PYTHONPATH")
    environment = {key: value for key, value in os.environ.items() if key not in ours}
    command = [python, "-I", Path(__file__).with_name("libemg_peer.py"), question]
    with tempfile.TemporaryDirectory() as scratch:
        for number, arrays in enumerate(inputs):
            command.append(Path(scratch, f"{number}.npz"))
            np.savez(command[-1], **arrays)
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"LibEMG failed:\n{done.stderr[-2000:]}")
    return json.loads(done.stdout.splitlines()[-1])


def peer_accuracy(python: Path, subjects: Iterable[Sequence[Fold]]) -> dict[str, float]:
    """The mean balanced accuracy over the subjects, with each of LibEMG's ten set-ups."""
    return mean_of(ask_peer(python, "accuracy", map(_arrays, subjects)))


def _arrays(folds: Sequence[Fold]) -> dict[str, Any]:
    parts = [part for side in folds[0] for part in side if len(part.samples) >= part.rate / 5]
    return {
        "rate": parts[0].rate,
        "samples": np.concatenate([part.samples for part in parts]),
        "starts": np.cumsum([len(part.samples) for part in parts])[:-1],
        "labels": np.unique([part.gestures[0] for part in parts], return_inverse=True)[1],
        "tested": [[part in tested for part in parts] for _, tested in folds],
        "envelope": looks_like_envelope(np.concatenate([p.samples for p in parts]), parts[0].rate),
    }
