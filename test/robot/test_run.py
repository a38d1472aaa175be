"""`run`, and how every node takes to namespaces, remapping and simulated time."""

import csv
import signal
from dataclasses import replace

import numpy as np
import pytest

from emg_prosthesis.bringup.graph import NODES, plan_graph
from emg_prosthesis.bringup.options import as_flags
from emg_prosthesis.learning.compiling import MAX_VOTE
from emg_prosthesis.recordings import write_recording
from support.needs import need_module

need_module("rclpy")

from diagnostic_msgs.msg import DiagnosticArray
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.parameter import Parameter
from rosgraph_msgs.msg import Clock

from emg_prosthesis.msg import EmgChunk, FeatureVector, Gesture
from support.hand_client import seconds
from support.live_graph import LiveGraph

SHARED_TOPICS = {"/diagnostics", "/parameter_events", "/rosout"}


def start_every_node(ros, wearer, *words):
    options = {**wearer.following(), "nodes": ",".join(NODES), "console_port": 0}
    return ros.start_command("run", *as_flags(options), *words)


def start_clock(ros, step):
    """/clock, going on by `step` seconds every 20 ms."""
    clock, publisher = Clock(), ros.node.create_publisher(Clock, "/clock", 1)

    def tick():
        carry, clock.clock.nanosec = divmod(clock.clock.nanosec + round(step * 1e9), 10**9)
        clock.clock.sec += carry
        publisher.publish(clock)

    return clock, ros.node.create_timer(0.02, tick)


def names_used(ros, namespace):
    """The topics and services of every node, once all have been seen."""
    node = ros.node
    wanted = {(name, namespace) for name in NODES}
    ros.wait_for(lambda: wanted <= set(node.get_node_names_and_namespaces()))
    questions = (
        node.get_publisher_names_and_types_by_node,
        node.get_subscriber_names_and_types_by_node,
        node.get_service_names_and_types_by_node,
        node.get_client_names_and_types_by_node,
    )
    return {name for ask in questions for who in wanted for name, _ in ask(*who)}


def test_two_hands_in_two_namespaces_and_a_remapped_topic(ros, wearer):
    processes = [
        start_every_node(ros, wearer, "--namespace=left"),
        start_every_node(ros, wearer, "--namespace=right", "--ros-args", "-r", "gesture:=choice"),
    ]
    left, right = LiveGraph(ros, "/left"), LiveGraph(ros, "/right")
    left.perform("close")
    right.perform("wrist_flexion", "wrist_flexion", lambda angle: angle > 0.9)
    left.perform("close", "ring_pip", lambda angle: angle > 1.5)
    assert abs(left.value("wrist_flexion")) < 0.2
    assert right.value("ring_pip") < 0.2
    for namespace, used, unused in (
        ("/left", "gesture", "choice"),
        ("/right", "choice", "gesture"),
    ):
        names = names_used(ros, namespace)
        assert {name for name in names if not name.startswith(f"{namespace}/")} <= SHARED_TOPICS
        assert f"{namespace}/{used}" in names
        assert f"{namespace}/{unused}" not in names
    for process, number in zip(processes, (signal.SIGINT, signal.SIGTERM), strict=True):
        assert process.stop(number) == 0
        assert "Traceback" not in process.output
        assert "no parameter" not in process.output


def test_every_node_keeps_simulated_time(ros, wearer):
    start_every_node(ros, wearer, "--ros-args", "-p", "use_sim_time:=true")
    graph, (clock, timer) = LiveGraph(ros), start_clock(ros, 0.0125)
    chunks, reports = ros.collect(EmgChunk, "emg/raw"), ros.collect(DiagnosticArray, "/diagnostics")
    streams = [ros.collect(FeatureVector, "emg/features"), ros.collect(Gesture, "gesture")]
    graph.perform("close", "ring_pip", lambda angle: angle > 0.5)

    timer.cancel()
    count = len(reports)
    ros.wait_for(lambda: len({r.status[0].name for r in reports[count:]}) == len(NODES))
    for messages in (chunks, *streams, graph.states, reports):
        assert 0 < max(seconds(m.header.stamp) for m in messages) <= seconds(clock.clock)
    # The clock ran slow and then stopped, and the replay kept to it.
    played = (chunks[-1].first_sample - chunks[0].first_sample) / chunks[0].rate
    elapsed = seconds(chunks[-1].header.stamp) - seconds(chunks[0].header.stamp)
    assert played == pytest.approx(elapsed, rel=0.1, abs=0.2)


def test_run_ends_by_itself_after_the_last_decision_of_a_replay(ros, wearer, cli, tmp_path):
    file = tmp_path / "no_times.csv"
    rows = list(csv.DictReader(wearer.recording("close").read_text().splitlines()))
    channels = [name for name in rows[0] if name.startswith("ch")]
    lines = [channels, *([row[name] for name in channels] for row in rows)]
    file.write_text("\n".join(",".join(line) for line in lines))
    predicted = cli("predict", wearer.model, file)[1].splitlines()
    gestures = ros.collect(Gesture, "gesture")
    words = ["--file", file, "--model", wearer.model, "--ros-args", "-p", "use_sim_time:=true"]
    process = ros.start_command("run", "--no-console", *words)
    # Discovery can take longer than the replay, so time stands still until the graph answers.
    ros.call(GetParameters, "classifier/get_parameters")
    start_clock(ros, 0.05)
    ros.wait_for(lambda: process.popen.poll() is not None)
    assert process.popen.returncode == 0
    ros.wait_for(lambda: gestures and gestures[-1].sample == int(predicted[-1].split(",")[0]))


@pytest.mark.parametrize("source", [{"file": "a.csv"}, {"source": "serial", "port": "a"}])
def test_a_source_that_states_no_rate_falls_back_on_the_models(wearer, source):
    driver = plan_graph({**source, "model": wearer.model}).nodes[-1]
    assert driver.parameters["fallback_rate"] == 2000


def test_flags_override_the_parameter_file_and_leave_the_rest_of_it(ros, tmp_path):
    file = tmp_path / "parameters.yaml"
    file.write_text("emg_driver: {ros__parameters: {mains: 60, rate: 500}}")
    ros.start_command("run", "--nodes=emg_driver", "--params-file", file, "--rate=2000")
    answer = ros.call(GetParameters, "emg_driver/get_parameters", names=["mains", "rate"])
    assert [value.double_value for value in answer.values] == [60, 2000]


def test_the_vote_and_the_sensitivity_change_while_the_graph_runs(ros, wearer, tmp_path):
    """A growing contraction is held back longer by a long vote, and by a low sensitivity."""
    close = wearer.unseen["close"]
    length = len(close.samples)
    growing = close.samples * np.linspace(0, 1, length)[:, None]
    write_recording(tmp_path / "growing.csv", replace(close, samples=growing))
    replay = {"file": tmp_path / "growing.csv", "loop": True}
    nodes = "emg_driver,feature_extractor,classifier"
    ros.start_command("run", *as_flags({**replay, "model": wearer.model, "nodes": nodes}))
    decisions = ros.collect(Gesture, "gesture")

    def change(**values):
        wanted = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        answer = ros.call(SetParameters, "classifier/set_parameters", parameters=wanted)
        return all(result.successful for result in answer.results)

    def moves_in_one_loop():
        first = len(decisions)
        ros.wait_for(lambda: len(decisions) > first)
        end = decisions[first].sample + length
        ros.wait_for(lambda: decisions[-1].sample >= end)
        return sum(each.action != "rest" for each in decisions[first:] if each.sample < end)

    assert change(sensitivity=1)
    quickest = moves_in_one_loop()
    assert change(vote=MAX_VOTE)
    assert moves_in_one_loop() < quickest - 3
    assert change(vote=1, sensitivity=0.0)
    assert moves_in_one_loop() < quickest - 3
    assert not change(sensitivity=-0.5)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        (["--nodes=hand_controller", "--duration=0.2"], 0, ""),
        (["--duration=nan"], 2, "more than 0 seconds"),
        (["--file=a.csv", "--model=absent.model"], 2, "absent.model"),
        (["--nodes=emg_driver", "--file=absent.csv"], 2, "absent.csv"),
    ],
)
def test_run_ends_on_time_or_with_a_short_message(ros, words, code, message):
    process = ros.start_command("run", *words)
    assert process.popen.wait(60) == code
    assert message in process.output
    assert len(process.output.splitlines()) <= 2
