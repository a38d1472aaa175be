"""The example package is installed on its own, and its feature, source and hand are run."""

import os
import shutil
import subprocess
import sys

import numpy as np

from emg_prosthesis._support.paths import share_dir
from emg_prosthesis.recordings import Contraction, Recording, write_recording


def test_a_package_adds_a_feature_a_source_and_a_hand(cli, ros, tmp_path, monkeypatch):
    source = shutil.copytree(share_dir() / "examples" / "plugin", tmp_path / "plugin")
    install = "pip install --quiet --no-deps --no-build-isolation --no-index --target"
    subprocess.run([sys.executable, "-m", *install.split(), tmp_path / "site", source], check=True)
    gains = np.repeat([[1, 1], [20, 4]] * 3, 1000, axis=0)
    labels = [Contraction(1000 * i, 1000 * i + 1000, ("rest", "close")[i % 2], i) for i in range(6)]
    samples = gains * np.random.default_rng(1).normal(size=gains.shape)
    write_recording(tmp_path / "a.csv", Recording(samples, 1000, ("f", "e"), tuple(labels)))
    path = [str(tmp_path / "site"), *filter(None, [os.environ.get("PYTHONPATH")])]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(path))
    model, features = tmp_path / "a.model", "--features=log_mav,log_teager(lag=2)"
    training = ros.start_command("train", tmp_path / "a.csv", "-o", model, features)
    ros.wait_for(lambda: training.popen.poll() is not None)
    assert training.popen.returncode == 0, training.output
    parts = ("--source=pulses", "--hand=printing", "--no-console")
    graph = ros.start_command("run", "--model", model, *parts)
    ros.wait_for(lambda: graph.output.count("The hand is at") > 2)
    assert "no feature 'log_teager'" in cli("inspect", model)[2]
