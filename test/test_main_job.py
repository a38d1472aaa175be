"""Real EMG moves the hand through real nodes, as another process sees it."""

import csv
import signal
from dataclasses import replace

import numpy as np
import pytest

from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning import save_model
from support.needs import need_module
from support.subjects import biopatrec_parts, repetitions, trained_subject, unbroken, write_plain

need_module("rclpy")

from sensor_msgs.msg import JointState

from emg_prosthesis.msg import EmgChunk, FeatureVector, Gesture

# A joint, and the way that each gesture turns it.
MOTIONS = {
    "close": ("middle_pip", 1),
    "open": ("middle_pip", -1),
    "wrist_flexion": ("wrist_flexion", 1),
    "wrist_extension": ("wrist_flexion", -1),
    "pinch": ("thumb_opposition", 1),
}


def nanoseconds(message):
    return message.header.stamp.sec * 10**9 + message.header.stamp.nanosec


def test_two_repetitions_train_and_the_third_moves_the_hand(ros, cli, data, tmp_path):
    taught = write_plain(tmp_path / "taught.csv", repetitions(biopatrec_parts(data), 0, 1))
    model = tmp_path / "model"
    assert cli("train", taught, "-o", model)[0] == 0
    unseen = trained_subject(data)[1]
    parts = [unseen["rest"]] * 2 + [unseen[name] for name in MOTIONS]
    third = write_plain(tmp_path / "third.csv", parts)
    predicted = list(csv.DictReader(cli("predict", model, third)[1].splitlines()))
    decisions, states = ros.collect(Gesture, "gesture"), ros.collect(JointState, "joint_states")
    # The driver comes second, so that the observer has found the graph before the first sample.
    # A replay begins with its first listener, so the trainer must not be a second one.
    graph = ["classifier", "feature_extractor", "hand_controller", "hand_interface"]
    process = ros.start_command("run", "--model", model, "--nodes", ",".join(graph))
    ros.wait_for(lambda: states and ros.node.count_publishers("gesture"))
    driver = ros.start_command("run", "--source", "replay", "--file", third, "--nodes=emg_driver")
    ros.wait_for(lambda: decisions and decisions[-1].sample == int(predicted[-1]["sample"]))

    assert [(str(m.sample), m.gesture, m.action) for m in decisions] == [
        (row["sample"], row["gesture"], row["action"]) for row in predicted
    ]
    times = [nanoseconds(state) for state in states]
    for label in unbroken(parts).contractions[2:]:
        during = [m for m in decisions if label.start + 400 <= m.sample <= label.stop]
        assert np.mean([m.action == label.gesture for m in during]) > 0.6
        joint, way = MOTIONS[label.gesture]
        angles = [state.position[state.name.index(joint)] for state in states]
        start, end = np.interp([nanoseconds(during[0]), nanoseconds(during[-1])], times, angles)
        assert way * (end - start) > 0.2, label.gesture
    assert process.stop(signal.SIGTERM) == driver.popen.wait(30) == 0
    assert "Traceback" not in process.output + driver.output


def test_live_decisions_equal_those_of_predict_for_any_chunking(ros, data, tmp_path):
    model, unseen = trained_subject(data)
    save_model(model, tmp_path / "model")
    samples = unbroken([unseen[name] for name in ("rest", "close", "open")]).samples
    expected = Pipeline(model).push(samples)
    decisions, features = (
        ros.collect(Gesture, "gesture"),
        ros.collect(FeatureVector, "emg/features"),
    )
    publisher = ros.node.create_publisher(EmgChunk, "emg/raw", 100)
    ros.start_command("run", "--model", tmp_path / "model", "--nodes=feature_extractor,classifier")

    def send(start, stop, gain=1):
        values = (gain * samples[start:stop]).ravel().tolist()
        publisher.publish(
            EmgChunk(first_sample=start, rate=2000.0, channel_count=4, samples=values)
        )

    # Flat, because the gates would remember real signal as a busy arm.
    knock = ros.node.create_timer(0.2, lambda: send(5000, 5400, gain=0))
    ros.wait_for(lambda: decisions and features)
    knock.cancel()
    sizes = np.random.default_rng(0).choice([1, 7, 49, 50, 51, 333, 900], 200)
    edges = [0, *(int(edge) for edge in np.cumsum(sizes) if edge < len(samples)), len(samples)]
    for start, stop in zip(edges, edges[1:], strict=False):  # noqa: RUF007
        send(start, stop)
        if stop >= 400:
            ros.wait_for(lambda: decisions[-1].sample == stop // 50 * 50)  # noqa: B023
    live = decisions[-len(expected) :]
    assert [(m.sample, m.gesture, m.action) for m in live] == [each[:3] for each in expected]
    assert [m.speed for m in live] == pytest.approx([each.speed for each in expected])
    assert features[-1].recipe_id == model.recipe.id


def test_a_model_refuses_the_features_of_another_recipe(ros, data, tmp_path):
    model = trained_subject(data)[0]
    save_model(model, tmp_path / "model")
    other = replace(model.setup, recipe=replace(model.recipe, mains=60.0))
    save_model(replace(model, setup=other), tmp_path / "other")
    file = write_plain(tmp_path / "close.csv", [trained_subject(data)[1]["close"]])
    decisions = ros.collect(Gesture, "gesture")
    ros.start_node("classifier", model=tmp_path / "other")
    nodes = "--nodes=emg_driver,feature_extractor"
    ros.start_command("run", "--file", file, "--loop", "--model", tmp_path / "model", nodes)
    ros.wait_for(lambda: len(decisions) > 20)
    assert {(m.action, m.reason[:30]) for m in decisions} == {
        ("rest", "The features are not those of ")
    }


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "is for 4 channels, but"),
        (["--ros-args", "-p", "emg_driver:channel_count:=4"], "2000 Hz"),
    ],
)
def test_a_model_for_another_signal_ends_the_run_with_the_fix(ros, data, tmp_path, words, message):
    save_model(trained_subject(data)[0], tmp_path / "model")
    process = ros.start_command("run", "--no-console", "--model", tmp_path / "model", *words)
    assert process.popen.wait(60) == 2
    assert message in process.output
    assert "train a model for this signal" in process.output
    assert "Traceback" not in process.output


def test_the_demo_trains_shows_the_hand_and_ends_cleanly(ros):
    from benchmarks.running.live import free_port

    process = ros.start_command("demo", "--no-browser", "--console-port", free_port())
    ros.wait_for(lambda: "\nopen " in process.output and "console is at" in process.output)
    assert process.stop() == 0
    assert "\nclose " in process.output
    assert "synthetic" in process.output
    assert "Traceback" not in process.output
