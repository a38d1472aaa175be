"""However the model changes under a hand that holds something, the grip stays.

The wearer holds a real fist throughout. A second model, trained with open and close swapped, takes
that fist for open, so any change that let it through would drop the glass.
"""

from dataclasses import replace

import pytest

from emg_prosthesis.learning import train
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.undo import Step
from support.needs import need_module
from support.subjects import biopatrec_parts, repetitions, write_plain

need_module("rclpy")

from rclpy.action import ActionClient
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool, Trigger

from emg_prosthesis.action import Calibrate, Ignore, TouchUp
from emg_prosthesis.msg import Gesture, LearningStatus, TrainerStatus
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.srv import Named, SetLevel, Teach
from support.live_graph import LiveGraph

GESTURES, FINGER = ("rest", "open", "close", "wrist_flexion"), "middle_pip"


def renamed(parts, names):
    labels = (
        replace(c, gesture=names.get(c.gesture, c.gesture)) for p in parts for c in p.contractions
    )
    return [replace(part, contractions=(label,)) for part, label in zip(parts, labels, strict=True)]


class Gripping:
    """A running graph whose hand is closed."""

    def __init__(self, ros, file, *flags):
        self.ros, self.decisions = ros, ros.collect(Gesture, "gesture")
        self.statuses = ros.collect(TrainerStatus, "trainer/status", LATCHED)
        self.graph = LiveGraph(ros)
        wearer = ("--source=replay", "--file", file, "--follow", "--no-console")
        self.process = ros.start_command("run", *wearer, "--profile=right", *flags)
        # The first model is a change too, after which the wearer must relax.
        ros.wait_for(lambda: self.decisions and "close" in self.decisions[-1].classes)
        self.watch("rest")
        self.graph.perform("close", FINGER, lambda angle: angle > 1.2)
        self._since = len(self.graph.states)

    def act(self, kind, name, **goal):
        client = ActionClient(self.ros.node, kind, f"trainer/{name}")
        self.ros.wait_for(client.server_is_ready)
        sent = client.send_goal_async(kind.Goal(**goal))
        self.ros.wait_for(sent.done)
        answer = sent.result().get_result_async()
        self.ros.wait_for(answer.done)
        return answer.result().result

    def watch(self, gesture, count=40):
        """Until the classifier has chosen this so many more times. Gives those decisions."""
        start = len(self.decisions)

        def chosen():
            return [each for each in self.decisions[start:] if each.gesture == gesture]

        self.ros.wait_for(lambda: len(chosen()) >= count)
        return chosen()

    @property
    def loosest(self):
        states = self.graph.states[self._since :]
        return min(state.position[state.name.index(FINGER)] for state in states)


@pytest.fixture
def file(data, tmp_path):
    parts = [part for part in biopatrec_parts(data) if part.gestures[0] in GESTURES]
    taught, profiles = repetitions(parts, 0, 1), Profiles()
    swapped = train(renamed(taught, {"open": "close", "close": "open"}))
    profiles.save("right", train(taught, ring=True))
    profiles.undo_steps("right").add(Step(swapped))
    profiles.save("swapped", swapped)
    return write_plain(tmp_path / "wearer.csv", parts)


@pytest.mark.parametrize("change", ["undo", "profile"])
def test_a_model_that_takes_the_fist_for_open_waits_until_the_wearer_relaxes(ros, file, change):
    hand = Gripping(ros, file)
    if change == "undo":
        assert ros.call(Trigger, "trainer/undo").success
    else:
        assert ros.call(Named, "trainer/load_profile", name="swapped").success
    assert "relax first" in {each.reason for each in hand.watch("open")}
    assert hand.loosest > 1.1
    hand.graph.perform("rest")
    hand.watch("rest", 20)
    hand.graph.perform("close", FINGER, lambda angle: angle < 0.8)


def test_no_lesson_or_edit_opens_the_grip(ros, file):
    hand = Gripping(ros, file)
    # The stand-in follows each prompt, so it really does make open in these.
    assert hand.act(TouchUp, "touch_up").success
    assert hand.act(Calibrate, "calibrate", gestures=["open"], keep_others=True, repetitions=1)
    assert ros.call(Teach, "trainer/teach", gesture="open").rms_error >= 0
    assert ros.call(Trigger, "trainer/realign").message
    assert {"keeping the grip", "calibrating"} <= {each.reason for each in hand.decisions}
    hand.watch("close")
    assert ros.call(SetLevel, "trainer/set_sensitivity", level=1.0).success
    assert ros.call(Named, "trainer/drop", name="close").success
    ros.wait_for(lambda: "close" not in hand.decisions[-1].classes)
    seen = len(hand.decisions)
    ros.wait_for(lambda: len(hand.decisions) > seen + 60)
    assert hand.loosest > 1.1


def test_the_wrong_key_is_not_kept_until_it_is_confirmed_and_then_can_be_undone(
    ros, data, tmp_path, file
):
    # This wearer makes a fist whether close or open is asked for.
    parts = [part for part in biopatrec_parts(data) if part.gestures[0] in ("rest", "close")]
    fists = [part for part in renamed(parts, {"close": "open"}) if part.gestures == ("open",)]
    file = write_plain(tmp_path / "fists.csv", parts + fists)
    stored = (Profiles().folder / "right" / "model.emg").read_bytes
    learning, before = ros.collect(LearningStatus, "trainer/learning", LATCHED), stored()
    hand = Gripping(ros, file)
    assert ros.call(Teach, "trainer/teach", gesture="open").confused_with == "close"
    assert "thrown away" in ros.call(Trigger, "trainer/cancel").message
    assert not ros.call(Trigger, "trainer/confirm").success
    lesson = ros.node.create_client(Teach, "trainer/teach")
    ros.wait_for(lesson.service_is_ready)
    cancelled = lesson.call_async(Teach.Request(gesture="pinch", max_seconds=60.0))
    ros.wait_for(lambda: hand.statuses[-1].state == "teaching")
    assert ros.call(Trigger, "trainer/cancel").success
    ros.wait_for(cancelled.done)
    assert cancelled.result().message == "Cancelled. Nothing changed."
    answer = ros.call(Teach, "trainer/teach", gesture="open")
    assert (answer.learned, answer.confused_with) == (False, "close")
    ros.wait_for(lambda: learning[-1].unconfirmed == "open")
    assert stored() == before
    hand.watch("close")
    assert ros.call(Trigger, "trainer/confirm").success
    seen = len(hand.decisions)
    ros.wait_for(lambda: len(hand.decisions) > seen + 60)
    assert stored() != before
    assert hand.loosest > 1.1
    assert hand.process.stop() == 0
    ros.start_command("run", "--no-console", "--profile=right", "--nodes=trainer")
    ros.wait_for(lambda: hand.statuses[-1].revision == 0 and hand.statuses[-1].can_undo)
    assert ros.call(Trigger, "trainer/undo").success
    assert stored() == before


def test_keeping_up_and_ignoring_miss_no_decision_and_keep_the_grip(ros, file):
    hand = Gripping(ros, file, "--ros-args", "-p", "trainer:keep_up_seconds:=5.0")  # of old
    assert "nothing to learn" in hand.act(Ignore, "ignore", seconds=5.0).message
    assert ros.call(SetBool, "trainer/keep_up", data=True).success
    found = ros.collect(String, "trainer/bearings", LATCHED)
    while not found or found[-1].data.startswith("Finding"):
        for gesture, count in (("rest", 40), ("close", 80)):
            hand.graph.perform(gesture)
            hand.watch(gesture, count)
    samples = [each.sample for each in hand.decisions]
    assert samples == list(range(samples[0], samples[-1] + 1, 50))
    assert hand.loosest > 1.1
    assert ros.call(SetBool, "trainer/keep_up", data=False).success


def test_a_spare_model_does_not_open_the_grip(ros, data, tmp_path, file):
    unseen = {part.gestures[0]: part for part in repetitions(biopatrec_parts(data), 2)}
    # An electrode dies at the very moment at which the signal turns to what means open.
    dead = replace(unseen["open"], samples=unseen["open"].samples * [1, 1, 1, 0])
    file = write_plain(
        tmp_path / "dies.csv", [*[unseen["rest"]] * 3, *[unseen["close"]] * 2, *[dead] * 6]
    )
    decisions, graph = ros.collect(Gesture, "gesture"), LiveGraph(ros)
    ros.start_command("run", "--file", file, "--no-console", "--profile=right")
    ros.wait_for(lambda: sum(each.reason == "relax first" for each in decisions) > 20)
    assert "open" not in {each.action for each in decisions}
    assert graph.value(FINGER) > 1.1


def test_standby_keeps_the_grip_and_waking_does_not_undo_a_stop(ros, file):
    hand = Gripping(ros, file)
    assert ros.call(SetBool, "hand/standby", data=True).success
    hand.graph.perform("open")
    assert {each.reason for each in hand.watch("open")} == {"standby"}
    assert ros.call(Trigger, "hand/stop").success
    assert ros.call(SetBool, "hand/standby", data=False).success
    assert {(each.action, each.reason) for each in hand.watch("open")[-20:]} == {
        ("rest", "stopped")
    }
    assert hand.loosest > 1.1
    assert ros.call(Trigger, "hand/enable").success
    hand.graph.perform("open", FINGER, lambda angle: angle < 0.8)
    assert ros.call(SetBool, "hand/standby", data=True).success
    assert hand.process.stop() == 0
    ros.start_command("run", "--no-console", "--nodes=classifier")
    states = ros.collect(Bool, "standby", LATCHED)
    assert ros.wait_for(lambda: states)[-1].data, "standby outlasts a restart"
