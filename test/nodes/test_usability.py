import csv
from pathlib import Path

from action_msgs.msg import GoalStatus
from rclpy.action import ActionClient

from benchmarks.sets import datasets
from emg_prosthesis.action import Calibrate, UsabilityTest
from emg_prosthesis.learning.model_file import save_model
from emg_prosthesis.learning.training import train
from emg_prosthesis.msg import Gesture, GestureSettings, Prompt, TrainerStatus
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.recordings import write_recording
from emg_prosthesis.srv import SetGesture


class Goal:
    def __init__(self, ros, client, goal):
        self.ros, self.feedback = ros, []
        ros.wait_for(client.server_is_ready)
        sent = client.send_goal_async(goal, lambda message: self.feedback.append(message.feedback))
        self.handle = ros.wait_for(sent.result)
        self._ended = self.handle.get_result_async()

    def result(self):
        answer = self.ros.wait_for(self._ended.result, 120)
        self.status = answer.status
        return answer.result


def starter(ros):
    client = ActionClient(ros.node, UsabilityTest, "usability/test")
    return lambda test, **fields: Goal(ros, client, UsabilityTest.Goal(test=test, **fields))


def test_the_stand_in_takes_both_tests_on_real_recordings(ros, data, tmp_path):
    subject = datasets.subjects(data("3dc"), "Participant*")[0]
    gestures = ("rest", "wrist_flexion", "wrist_extension")
    taught, tested = (datasets.three_dc(subject, part, gestures) for part in ("train", "test"))
    save_model(train(taught), tmp_path / "ada.emg")
    write_recording(tmp_path / "taught.csv", datasets.joined(taught))
    write_recording(tmp_path / "tested.csv", datasets.joined(tested))
    graph = ros.start_command(
        *("run", "--no-console", "--hand", "none", "--model", tmp_path / "ada.emg", "--follow"),
        *("--file", tmp_path / "taught.csv", "--test-file", tmp_path / "tested.csv"),
    )
    decisions, prompts = ros.collect(Gesture, "gesture"), ros.collect(Prompt, "trainer/prompt")
    statuses, start = ros.collect(TrainerStatus, "trainer/status", LATCHED), starter(ros)
    ros.wait_for(lambda: decisions and statuses)

    motion = start("motion", repetitions=1)
    ros.wait_for(lambda: motion.feedback)
    assert "already running" in start("motion").result().message
    result = motion.result()
    assert result.success and motion.status == GoalStatus.STATUS_SUCCEEDED
    assert result.completion_rate == 1 and 0.25 < result.selection_time < result.completion_time
    rows = list(csv.DictReader(Path(result.csv_path).read_text().splitlines()))
    assert sorted(row["gesture"] for row in rows) == sorted(gestures[1:])
    assert {(row["profile"], row["synthetic"], row["completed"]) for row in rows} == {
        ("ada", "0", "1")
    }

    tac = start("tac", gestures=["wrist_flexion"], repetitions=3)
    ros.wait_for(lambda: tac.feedback and tac.feedback[-1].progress > 0)
    tac.handle.cancel_goal_async()
    result = tac.result()
    assert tac.status == GoalStatus.STATUS_CANCELED and not result.success
    assert 1 <= len(result.trials) < 3 and Path(result.csv_path).is_file()
    steered = [step for step in tac.feedback if step.joint_names]
    wrist = steered[0].joint_names.index("wrist_flexion")
    assert max(step.positions[wrist] for step in steered) > steered[0].targets[wrist] / 2 > 0
    ros.wait_for(lambda: prompts[-1].phase == "idle")
    assert not any(prompt.recording or prompt.teaching for prompt in prompts)

    off = GestureSettings(gesture="wrist_flexion", enabled=False)
    assert ros.call(SetGesture, "trainer/set_gesture", settings=off).success
    ros.wait_for(lambda: "switched off" in start("tac", gestures=[off.gesture]).result().message)

    # The trainer comes first: it ends a test, and none starts while it is busy.
    assert "Did you mean tac" in start("tack").result().message
    motion = start("motion", repetitions=20)
    ros.wait_for(lambda: motion.feedback)
    Goal(ros, ActionClient(ros.node, Calibrate, "trainer/calibrate"), Calibrate.Goal())
    assert "trainer is calibrating" in motion.result().message
    assert "trainer is calibrating" in start("motion").result().message
    assert graph.stop() == 0 and "Traceback" not in graph.output


def test_it_listens_only_during_a_test_and_ends_one_with_no_signal(ros):
    ros.start_node("usability")
    goal = starter(ros)("motion")
    assert "No decisions" in goal.result().message and goal.status == GoalStatus.STATUS_ABORTED
    ros.wait_for(lambda: ros.node.count_subscribers("/gesture") == 0)
