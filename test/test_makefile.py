import os
import subprocess
from pathlib import Path

from support.needs import need_program


def test_on_arm_with_no_ros_the_demo_says_what_to_do_and_makes_nothing(tmp_path):
    command = [need_program("make", "make"), "demo", "MACHINE=Linux aarch64", f"VENV={tmp_path}/v"]
    done = subprocess.run(
        command,
        cwd=Path(__file__).parents[1],
        env={"PATH": os.environ["PATH"]},
        capture_output=True,
        text=True,
    )
    assert done.returncode != 0
    assert "source /opt/ros/jazzy/setup.bash" in done.stdout
    assert not list(tmp_path.iterdir())
