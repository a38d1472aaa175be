"""The running graph with its hand in a real Gazebo. test_gazebo.py runs this file."""

import os
import signal

import pytest

from emg_prosthesis.bringup.options import as_flags
from emg_prosthesis.hands.simulators.scene import HEIGHT
from support.needs import need_module, runs
from support.processes import descendants, is_running

need_module("rclpy")

from support.hand_client import HandClient
from support.live_graph import LiveGraph


def start_hand(ros):
    scratch = {**os.environ, "TMPDIR": str(ros.folder)}
    process = ros.start_command("run", "--hand=gazebo", "--nodes=hand_interface", env=scratch)
    return process, HandClient(ros)


def named(processes, word):
    (found,) = (each for each in processes if word in (each / "cmdline").read_text())
    return int(found.name)


@pytest.mark.parametrize("side", ["left"] if len(runs()) == 1 else ["right", "left"])
@pytest.mark.parametrize("run", runs())
def test_real_emg_carries_the_bottle_and_a_reset_brings_it_back(gazebo, ros, wearer, side, run):
    nodes = "feature_extractor,classifier,hand_controller,hand_interface"
    options = {"model": wearer.model, "hand": "gazebo", "side": side, "nodes": nodes}
    process = ros.start_command("run", *as_flags(options))
    driver = ros.start_command("run", *as_flags({**wearer.following(), "nodes": "emg_driver"}))
    graph, hand = LiveGraph(ros), HandClient(ros)

    def grip():
        graph.perform("close", "thumb_opposition", lambda angle: angle > 1.3)
        ros.wait_for(lambda: hand.watch(0.5) and "stand" not in gazebo.models())

    grip()
    graph.perform("wrist_flexion", "wrist_flexion", lambda angle: angle > 0.9)
    graph.perform("rest")
    hand.watch(1.5)
    driver.popen.send_signal(signal.SIGSTOP)
    hand.watch(1.5)
    assert gazebo.height() == pytest.approx(HEIGHT, abs=0.015)
    driver.popen.send_signal(signal.SIGCONT)
    graph.perform("open", "middle_pip", lambda angle: angle < 0.05)
    ros.wait_for(lambda: gazebo.height() < 0.1)

    driver.stop()
    gazebo.control("reset: {all: true}")
    ros.wait_for(lambda: abs(graph.value("wrist_flexion")) < 0.05)
    hand.watch(0.5)
    assert abs(graph.value("wrist_flexion")) < 0.05
    assert gazebo.height() == pytest.approx(HEIGHT, abs=0.001)
    assert gazebo.models() == {"stand", "object", "hand"}
    ros.start_command("run", *as_flags({**wearer.following(), "nodes": "emg_driver"}))
    grip()
    assert gazebo.height() == pytest.approx(HEIGHT, abs=0.015)
    assert process.stop() == 0


def test_stop_enable_release_limits_and_a_gazebo_that_pauses_or_dies(gazebo, ros):
    process, hand = start_hand(ros)
    assert hand.status.measured
    hand.send({"wrist_rotation": 0, "thumb_ip": 9}, until=lambda: hand.angle("thumb_ip") > 1.35)
    hand.watch(0.5)
    # Its own stop would hold the joint there too, but the servo would then strain against it.
    assert abs(hand.states[-1].effort[hand.states[-1].name.index("thumb_ip")]) < 0.05

    assert hand.call("stop").success
    hand.send({"thumb_ip": 0})
    assert min(hand.angle("thumb_ip", state) for state in hand.watch(1)) > 1.35
    assert hand.call("release").success
    ros.wait_for(lambda: hand.angle("thumb_ip") < 0.05 and not hand.status.releasing)
    assert hand.call("enable").success
    hand.send({"thumb_ip": 1}, until=lambda: hand.angle("thumb_ip") > 0.95)

    gazebo.control("pause: true")
    ros.wait_for(lambda: not hand.status.connected and "paused" in hand.status.problem)
    gazebo.control("pause: false")
    assert min(hand.angle("thumb_ip", state) for state in hand.watch(1)) > 0.9

    started = descendants(process.popen.pid)
    os.kill(named(started, "world.sdf"), signal.SIGKILL)
    ros.wait_for(lambda: "Gazebo has ended" in hand.status.problem)
    assert not any(map(is_running, started))
    assert process.stop() == 0


@pytest.mark.parametrize("relay_too", [False, True])
def test_sigkill_leaves_nothing_behind(gazebo, ros, relay_too):
    process, _ = start_hand(ros)
    started = descendants(process.popen.pid)
    assert len(started) == 2
    if relay_too:
        process.popen.send_signal(signal.SIGSTOP)
        os.kill(named(started, "relay.py"), signal.SIGKILL)
    os.killpg(process.popen.pid, signal.SIGKILL)
    ros.wait_for(lambda: not any(map(is_running, started)))
    if not relay_too:
        ros.wait_for(lambda: not list(ros.folder.glob("emg_prosthesis_gazebo_*")))


def test_the_demo_moves_the_hand_in_gazebo(gazebo, ros):
    demo = ros.start_command("demo", "--hand=gazebo", "--no-browser", "--console-port=0")
    hand = HandClient(ros)
    ros.wait_for(lambda: hand.angle("middle_pip") > 0.5)
    assert hand.status.hand == "gazebo"
    started = descendants(demo.popen.pid)
    assert demo.stop() == 0
    ros.wait_for(lambda: not any(map(is_running, started)))
