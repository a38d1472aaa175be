import os
import subprocess
from pathlib import Path

import pytest

from support.needs import need_program


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        (["MACHINE=Linux aarch64"], "source /opt/ros/jazzy/setup.bash"),
        (["MACHINE=Linux x86_64", "PYTHON="], "make demo PYTHON=/path/to/python3.14"),
    ],
    ids=["arm", "no suitable python"],
)
def test_where_ros_has_no_wheels_the_demo_says_what_to_do(tmp_path, settings, advice):
    command = [need_program("make", "make"), "demo", *settings, f"VENV={tmp_path}/v"]
    done = subprocess.run(
        command,
        cwd=Path(__file__).parents[1],
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
    )
    assert done.returncode != 0
    assert advice in done.stdout
    assert not list(tmp_path.iterdir())
