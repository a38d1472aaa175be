"""Running LibEMG beside us, from an environment of its own."""

from __future__ import annotations

import json
import os
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.tasks import Fold


def ask_peer(python: Path, question: str, **arrays: Any) -> dict[str, float]:
    # The ROS wheels' variables belong to our environment.
    ours = ("_ROS_WHEELS_BOOTSTRAP_COMPLETE", "LD_LIBRARY_PATH", "PYTHONPATH")
    environment = {key: value for key, value in os.environ.items() if key not in ours}
    with tempfile.TemporaryDirectory() as scratch:
        np.savez(path := Path(scratch, "input.npz"), **arrays)
        command = [python, "-I", Path(__file__).with_name("libemg_peer.py"), question, path]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"LibEMG failed:\n{done.stderr[-2000:]}")
    return json.loads(done.stdout.splitlines()[-1])


def peer_accuracy(python: Path, folds: Sequence[Fold]) -> dict[str, float]:
    """One subject's balanced accuracy with each of LibEMG's ten set-ups."""
    parts = [part for side in folds[0] for part in side if len(part.samples) >= part.rate / 5]
    return ask_peer(
        python,
        "accuracy",
        rate=parts[0].rate,
        samples=np.concatenate([part.samples for part in parts]),
        starts=np.cumsum([len(part.samples) for part in parts])[:-1],
        labels=np.unique([part.gestures[0] for part in parts], return_inverse=True)[1],
        tested=[[part in tested for part in parts] for _, tested in folds],
    )
