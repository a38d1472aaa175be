"""The graph in a real Gazebo, and what is said when there is none."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.timeout(900)
@pytest.mark.parametrize("file", ["gazebo_graph.py", "gazebo_launch.py"])
def test_the_running_graph(gazebo, file):
    """In a new process, because Fast DDS keeps to the network that a process first used it in."""
    command = [sys.executable, "-m", "pytest", Path(__file__).with_name(file), "-x"]
    done = subprocess.run(command, capture_output=True, text=True)
    if skipped := re.search("^SKIPPED.*", done.stdout, re.MULTILINE):
        assert "FAILED" not in done.stdout, done.stdout
        pytest.skip(skipped[0])
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("program", "words"),
    [(None, "Gazebo is not installed"), ("echo sim", "has Gazebo's bindings")],
)
def test_what_is_missing_is_named_with_both_ways_to_install_it(ros, tmp_path, program, words):
    if program:
        Path(tmp_path, "gz").write_text(f"#!/bin/sh\n{program}\n")
        Path(tmp_path, "gz").chmod(0o755)
    bare = {**os.environ, "PATH": str(tmp_path)}
    process = ros.start_command("run", "--hand=gazebo", "--nodes=hand_interface", env=bare)
    assert process.popen.wait(60) == 2
    cause, fix = process.output.splitlines()
    assert words in cause
    assert "apt install" in fix
    assert "conda-forge" in fix
