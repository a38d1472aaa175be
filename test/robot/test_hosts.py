import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.control.motion.limits import MAX_STEP_SECONDS
from support.needs import missing, need_module, need_program


def on_two_hosts(script, folder, *arguments):
    """Run a script of support/ in a network of its own, and give its result."""
    need_module("rclpy")
    need_program("ip", "iproute2")
    # With its own process ids, nothing that the script starts can outlive it.
    isolated = [need_program("unshare", "util-linux"), "--map-root-user", "--net", "--pid"]
    isolated += ["--kill-child", "--mount-proc"]
    if subprocess.run([*isolated, "true"], check=False).returncode:
        missing("network namespaces are not allowed")
    subprocess.run(
        [*isolated, sys.executable, "-m", f"support.{script}", folder, *arguments],
        cwd=Path(__file__).parents[1],
        env={**os.environ, "ROS_DOMAIN_ID": "1"},
        check=True,
        timeout=240,
    )
    return json.loads((folder / "result.json").read_text())


def test_another_host_reaches_only_the_hand_that_names_it_as_a_peer(tmp_path):
    result = on_two_hosts("other_host", tmp_path)
    assert result["released"] and "/control" in result["seen"] and "0.0.0.0" in result["control"]
    assert "/default" not in result["seen"]
    assert result["default"] == ["127.0.0.1"]
    assert result["local"]


def test_the_hand_holds_while_the_link_is_cut_and_goes_on_without_a_jump(wearer, tmp_path):
    recording = wearer.recording("wrist_flexion", "wrist_extension")
    result = on_two_hosts("two_hosts", tmp_path, wearer.model, recording)
    times, steps = np.array(result["times"][1:]), np.abs(np.diff(result["positions"], axis=0))
    moved = times[steps.any(axis=1)]
    stopped = moved[moved < result["restored"]].max() - result["cut"]
    resumed = moved[moved > result["restored"]].min() - result["restored"]
    print(f"still {stopped:.2f} s after the cut, moving {resumed:.2f} s after the repair")
    # As a distance, because a busy machine can put off the last step.
    during = (times > result["cut"]) & (times < result["restored"])
    assert (steps[during].sum(axis=0) <= load_joints().speed * 0.25).all()
    assert (steps <= load_joints().speed * MAX_STEP_SECONDS + 1e-9).all()
    assert result["exit_codes"] == [0, 0, 0]
    # The second host also ran a hand whose discovery nobody had opened.
    assert "/gesture" in result["topics"]
    assert not [topic for topic in result["topics"] if topic.startswith("/private")]
