"""The two processes of `run`: what a death costs, and what a second copy is told."""

import os
import signal
import sys
import time

import numpy as np

from emg_prosthesis.bringup.options import as_flags
from support.needs import need_module
from support.processes import descendants, is_running

need_module("rclpy")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from emg_prosthesis.msg import EmgChunk, Gesture, TrainerStatus
from emg_prosthesis.nodes.common import qos
from emg_prosthesis.srv import Named


def test_no_decision_is_missed_when_learning_dies_or_a_second_copy_starts(ros, wearer):
    process = ros.start_command("run", "--console-port=0", *as_flags(wearer.following()))
    decisions, reports = (
        ros.collect(Gesture, "gesture"),
        ros.collect(DiagnosticArray, "/diagnostics"),
    )
    statuses = ros.collect(TrainerStatus, "trainer/status", qos.LATCHED)
    assert ros.call(Named, "trainer/save_profile", name="ada").success
    ros.wait_for(lambda: decisions and statuses and statuses[-1].profile == "ada")
    first = len(decisions)

    def lines(name):
        return [line for report in reports for line in report.status if line.name == name]

    (companion,) = descendants(process.popen.pid)
    os.kill(int(companion.name), signal.SIGKILL)
    killed = time.time()
    ros.wait_for(lambda: statuses[-1].header.stamp.sec > killed)
    assert statuses[-1].profile == "ada"
    assert any(line.level == DiagnosticStatus.ERROR for line in lines("/trainer"))
    ros.wait_for(lambda: process.output.count("The console is at") == 2)
    assert len({line.split()[-1] for line in process.output.splitlines() if "http" in line}) == 1

    second = ros.start_command("run", "--no-console")
    ros.wait_for(lambda: second.popen.poll() is not None)
    assert second.popen.returncode == 2
    assert "already running in this namespace" in second.output
    assert len(set(np.diff([decision.sample for decision in decisions[first:]]))) == 1

    (companion,) = descendants(process.popen.pid)
    process.stop(signal.SIGKILL)
    ros.wait_for(lambda: not is_running(companion))


def test_bad_input_to_the_second_process_ends_the_start(ros):
    process = ros.start_command("run", "--nodes=hand_controller,console", "--console-token=short")
    assert process.popen.wait(60) == 2
    assert len(process.output.splitlines()) == 1
    assert "token is too short" in process.output


def test_the_control_process_imports_nothing_that_trains_or_serves(ros, wearer):
    words = ["run", "--no-console", "--duration=1", *as_flags(wearer.following())]
    code = (
        "import sys; from emg_prosthesis.cli.main import main; "
        f"assert main({words}) == 0; print(*sys.modules)"
    )
    process = ros.start(sys.executable, "-c", code)
    assert process.popen.wait(120) == 0
    ours = ("learning.training", "learning.online", "learning.adaptation", "console")
    unwanted = ("sklearn", "aiohttp", *(f"emg_prosthesis.{name}" for name in ours))
    assert "emg_prosthesis.nodes.classifier" in process.output
    assert [name for name in process.output.split() if name.startswith(unwanted)] == []


def test_a_clock_that_never_comes_and_a_second_source_are_named(ros):
    ros.start_node("hand_controller", use_sim_time=True)
    ros.start_command("run", "--nodes=emg_driver,feature_extractor")
    other = ros.node.create_publisher(EmgChunk, "emg/raw", 1)
    chunk = EmgChunk(rate=1000.0, channel_count=8, samples=[0.0] * 8)
    ros.node.create_timer(0.05, lambda: other.publish(chunk))
    reports = ros.collect(DiagnosticArray, "/diagnostics")

    def errors():
        lines = (line for report in reports for line in report.status)
        return " ".join(line.message for line in lines if line.level == DiagnosticStatus.ERROR)

    ros.wait_for(lambda: "/clock" in errors() and "Two sources" in errors())


FAILING_LATER = """
from emg_prosthesis.errors import EmgError
from emg_prosthesis.nodes import main, markers

def fail(node):
    raise EmgError("The disk is full.")

markers.Markers._draw = fail
main.main("markers")
"""


def test_a_companions_later_error_is_a_death_and_not_a_refusal_that_ends_the_graph(ros):
    process = ros.start(sys.executable, "-c", FAILING_LATER)
    assert process.popen.wait(60) == 1
    assert process.output.strip() == "error: The disk is full."
