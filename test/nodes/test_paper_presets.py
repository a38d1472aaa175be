"""The papers' presets in the running graph."""

import pytest

from emg_prosthesis.learning.model_file import save_model
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.needs import need_module

need_module("rclpy")

from emg_prosthesis.msg import Gesture


@pytest.mark.parametrize(("preset", "grip"), [("apen", "spherical"), ("khezri", "close")])
def test_a_preset_decides_live(ros, tmp_path, preset, grip):
    recording = simulated_recording(("rest", "close", "rest", "open"), channels=2)
    save_model(train(recording, preset), model := tmp_path / "arm.model")
    decisions = ros.collect(Gesture, "gesture")
    ros.start_command(
        *("run", "--source", "simulator", "--model", model, "--no-console", "--ros-args"),
        *("-p", "channel_count:=2", "-p", "script:=rest:1,close:1.5,rest:1,open:1.5"),
    )
    ros.wait_for(lambda: {each.action for each in decisions} >= {"rest", grip, "open"})
    if preset == "apen":
        states = {"relaxed", "start", "middle", "end"}
        ros.wait_for(lambda: {each.contraction_state for each in decisions} >= states)
