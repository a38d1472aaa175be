"""The trainer in the running graph, with a real subject standing in for the wearer."""

import signal
from itertools import pairwise

import numpy as np
import pytest

from emg_prosthesis.learning.model_file import save_model
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.training import train
from emg_prosthesis.recordings import Recording, read_recording, write_recording
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from support.band_wearer import band_wearer
from support.needs import need_module
from support.subjects import biopatrec_parts, repetitions, write_plain

need_module("rclpy")

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient
from std_msgs.msg import String
from std_srvs.srv import Trigger

from emg_prosthesis.action import Calibrate
from emg_prosthesis.msg import Gesture, LearningStatus, ProfileState, SensorDevice, TrainerStatus
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.srv import Named, SetLevel, Teach


@pytest.fixture
def wearer(data, tmp_path):
    file = write_plain(tmp_path / "wearer.csv", biopatrec_parts(data))
    return ["run", "--source", "replay", "--file", file, "--follow", "--no-console"]


def send_goal(ros, feedback, **fields):
    client = ActionClient(ros.node, Calibrate, "trainer/calibrate")
    ros.wait_for(client.server_is_ready)
    sent = client.send_goal_async(Calibrate.Goal(**fields), lambda m: feedback.append(m.feedback))
    ros.wait_for(sent.done)
    return sent.result()


def perform_until_acted(ros, decisions, gesture):
    publisher = ros.node.create_publisher(String, "emg/perform", 10)
    start = len(decisions)
    # Again and again, because a killed process counts as a subscriber for a while.
    timer = ros.node.create_timer(0.2, lambda: publisher.publish(String(data=gesture)))
    ros.wait_for(lambda: sum(each.action == gesture for each in decisions[start:]) > 10)
    timer.cancel()
    publisher.publish(String(data="rest"))


def test_a_calibration_controls_the_hand_and_survives_a_kill(ros, wearer):
    decisions, feedback = ros.collect(Gesture, "gesture"), []
    process = ros.start_command(*wearer)
    ros.wait_for(lambda: decisions)
    assert "no model" in decisions[-1].reason

    goal = send_goal(ros, feedback, gestures=["Close", "wrist extension"], repetitions=1)
    answer = goal.get_result_async()
    ros.wait_for(answer.done)
    result = answer.result().result
    assert result.success, result.message
    assert result.gestures == ["rest", "close", "wrist_extension"]
    assert {"relax", "ready", "hold"} <= {each.prompt.phase for each in feedback}
    perform_until_acted(ros, decisions, "close")
    assert {b.sample - a.sample for a, b in pairwise(decisions)} == {50}

    process.stop(signal.SIGKILL)
    (kept,) = (Profiles().folder / "default").glob("calibration-*.csv")
    assert train(read_recording(kept), "lda").gestures == tuple(result.gestures)
    ros.start_command(*wearer)
    perform_until_acted(ros, decisions, "wrist_extension")


def test_teaching_and_editing_never_miss_a_decision(ros, wearer, data, tmp_path):
    known = [
        part for part in repetitions(biopatrec_parts(data), 0, 1) if "open" not in part.gestures
    ]
    save_model(train(known), tmp_path / "anna.emg")
    original = (tmp_path / "anna.emg").read_bytes()
    decisions = ros.collect(Gesture, "gesture")
    statuses = ros.collect(TrainerStatus, "trainer/status", LATCHED)
    process = ros.start_command(*wearer, "--model", tmp_path / "anna.emg")
    ros.wait_for(lambda: decisions)

    answer = ros.call(Teach, "trainer/teach", gesture="open", max_seconds=30.0)
    assert answer.learned, answer.message
    assert answer.rms_error <= 0.1
    # The old model took that for a fist, and a hand that it closed opens only after a rest.
    ros.wait_for(lambda: {each.gesture for each in decisions[-20:]} == {"rest"})
    perform_until_acted(ros, decisions, "open")
    assert ros.call(Named, "trainer/drop", name="pinch").success
    ros.wait_for(lambda: "pinch" not in decisions[-1].classes)
    assert ros.call(Trigger, "trainer/undo").success
    ros.wait_for(lambda: {"pinch", "open"} <= set(decisions[-1].classes))
    assert ros.call(SetLevel, "trainer/set_sensitivity", level=0.75).success
    assert "--ring" in ros.call(Trigger, "trainer/realign").message
    assert not ros.call(Named, "trainer/save_profile", name="../outside").success

    goal = send_goal(ros, feedback := [])
    ros.wait_for(lambda: feedback)
    assert "still calibrating" in ros.call(Teach, "trainer/teach", gesture="open").message
    goal.cancel_goal_async()
    cancelled = goal.get_result_async()
    ros.wait_for(cancelled.done)
    assert cancelled.result().status == GoalStatus.STATUS_CANCELED

    ros.wait_for(lambda: statuses[-1].state == "idle")
    assert (statuses[-1].profiles, statuses[-1].sensitivity) == (["anna"], 0.75)
    assert {b.sample - a.sample for a, b in pairwise(decisions)} == {50}
    assert process.stop() == 0
    assert "Traceback" not in process.output
    assert (tmp_path / "anna.emg").read_bytes() == original
    assert "open" in Profiles().load("anna").gestures


@pytest.mark.parametrize("old, new, ring", [("serial", "myo", True), ("myo", "serial", False)])
def test_ring_follows_the_sensor_that_the_set_up_connects(ros, old, new, ring):
    devices = ros.node.create_publisher(SensorDevice, "emg/device", LATCHED)
    statuses = ros.collect(TrainerStatus, "trainer/status", LATCHED)
    ros.start_node("emg_driver", "-r", "emg/device:=unheard")
    ros.start_node("trainer", ring=not ring)
    ros.wait_for(devices.get_subscription_count)
    for source in (old, new):
        devices.publish(SensorDevice(source=source))
        assert devices.wait_for_all_acked()
        ros.call(Trigger, "trainer/undo")  # its answer comes after the message has been taken
    send_goal(ros, [], gestures=["close"], repetitions=1)
    ros.wait_for(lambda: statuses and statuses[-1].gestures)
    assert statuses[-1].ring == ring


def test_it_finds_a_turned_band_while_the_hand_is_used_and_undo_forgets_that(ros, data, tmp_path):
    wearer, file = band_wearer(data), tmp_path / "use.csv"
    steps = [step for name in ("close", "wrist_extension") for step in (("rest", 1), (name, 2))]
    use = np.roll(wearer.doing(*steps), 4, axis=1)
    write_recording(file, Recording(use, 200.0, wearer.model.channels))
    Profiles().save("anna", wearer.model)
    stored = (Profiles().folder / "anna" / "model.emg").read_bytes
    found, before = ros.collect(String, "trainer/bearings", LATCHED), stored()
    decisions = ros.collect(Gesture, "gesture")
    ros.start_command(
        "run", "--file", file, "--loop", "--no-console", "--profile=anna", "--keep-up"
    )
    ros.wait_for(lambda: sum(each.action == "wrist_extension" for each in decisions) > 20)
    assert "finding its bearings" in {each.reason for each in decisions}
    assert {each.action for each in decisions} <= {"rest", "close", "wrist_extension"}
    ros.wait_for(lambda: "has turned by" in found[-1].data)
    assert ros.call(Trigger, "trainer/undo").message == "Undid all that keeping up had learned."
    ros.wait_for(lambda: found[-1].data.startswith("Finding its bearings"))
    assert stored() == before


def test_first_lessons_stay_in_their_profile_and_a_setting_keeps_the_offer_of_a_touch_up(ros):
    learning = ros.collect(LearningStatus, "trainer/learning", LATCHED)
    decisions = ros.node.create_publisher(Gesture, "gesture", 10)
    Profiles().save("carl", train(simulated_recording(("rest", "close")), "lda"))
    ros.start_command("run", "--profile=anna", "--nodes=trainer,emg_driver")
    assert "Teach a movement next" in ros.call(Teach, "trainer/teach", gesture="rest").message
    assert ros.call(Named, "trainer/load_profile", name="ben").success
    assert "Teach rest next" in ros.call(Teach, "trainer/teach", gesture="close").message

    profiles = ros.collect(ProfileState, "trainer/profile", LATCHED)
    assert not ros.call(Named, "trainer/next_preset", name="no-site").success
    assert ros.call(Named, "trainer/next_preset", name="one-site").success
    send_goal(ros, [], repetitions=1)
    ros.wait_for(lambda: profiles and profiles[-1].preset == "one-site")
    ros.wait_for(lambda: ros.call(Named, "trainer/load_profile", name="carl").success)
    unfamiliar = Gesture(gesture="close", action="rest", reason="unfamiliar")
    timer = ros.node.create_timer(0.005, lambda: decisions.publish(unfamiliar))
    ros.wait_for(lambda: learning[-1].touch_up_suggested)
    timer.cancel()
    statuses = ros.collect(TrainerStatus, "trainer/status", LATCHED)
    assert ros.call(SetLevel, "trainer/set_sensitivity", level=0.75).success
    ros.wait_for(lambda: statuses and statuses[-1].sensitivity == 0.75)
    ros.wait_for(lambda: learning[-1].header.stamp == statuses[-1].header.stamp)
    assert learning[-1].touch_up_suggested
