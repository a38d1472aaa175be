import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from support.needs import need_module, need_program

need_module("rclpy")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from std_msgs.msg import Empty

HANGING = """
import threading
from emg_prosthesis.bringup.graph import NodePlan
from emg_prosthesis.nodes import main
from emg_prosthesis.nodes.hand_controller import HandController
from emg_prosthesis.nodes.hand_interface import HandInterface

main._TEARDOWN_SECONDS = 0.2
HandController.destroy_node = lambda node: threading.Event().wait()
HandInterface.close = lambda node: print("the hand was closed", flush=True)
main.run_nodes([NodePlan("hand_interface"), NodePlan("hand_controller")], duration=0.01)
"""


def test_a_teardown_that_hangs_ends_the_process_after_the_hand_is_closed(ros):
    process = ros.start(sys.executable, "-c", HANGING)
    assert process.popen.wait(60) == 1
    assert "the hand was closed" in process.output


def test_a_node_ends_while_it_is_still_hearing_that_others_have_left(ros, tmp_path):
    source, slow = Path(__file__).parents[1] / "support" / "slow_discovery.c", tmp_path / "slow.so"
    subprocess.run([need_program("gcc", "gcc"), "-shared", "-fPIC", source, "-o", slow], check=True)
    slowed = {**os.environ, "LD_PRELOAD": str(slow)}
    process = ros.start_command("run", "--nodes=feature_extractor", env=slowed)
    node, reports = ros.node, ros.collect(DiagnosticArray, "/diagnostics")
    ros.wait_for(lambda: reports)
    process.popen.send_signal(signal.SIGINT)
    while process.popen.poll() is None:
        publisher = node.create_publisher(Empty, "passing", 1)
        ros.executor.spin_once(timeout_sec=0.02)
        node.destroy_publisher(publisher)
    assert process.popen.returncode == 0
    assert "waited" in process.output


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signals_that_go_on_to_the_very_end_do_no_harm(ros, number):
    process, reports = ros.start_node("classifier"), ros.collect(DiagnosticArray, "/diagnostics")
    ros.wait_for(lambda: reports)
    ros.wait_for(lambda: process.popen.send_signal(number) or process.popen.poll() is not None)
    assert process.popen.returncode == 0
    assert "Traceback" not in process.output


UNKNOWN_MIDDLEWARE = """
import sys
from emg_prosthesis.bringup import discovery
from emg_prosthesis.cli.main import main

discovery.OBEDIENT = ()
main(["run", "--nodes=hand_controller", "--namespace=arm"])
"""


def test_a_middleware_that_may_be_open_is_reported_for_as_long_as_it_runs(ros):
    process = ros.start(sys.executable, "-c", UNKNOWN_MIDDLEWARE)
    reports = ros.collect(DiagnosticArray, "/diagnostics")
    ros.wait_for(lambda: len(reports) > 1)
    _, line = reports[-1].status
    assert (line.name, line.hardware_id) == ("/arm/discovery", "/arm")
    assert line.level == DiagnosticStatus.WARN
    assert "move the hand" in line.message
    assert process.output.count(line.message) == 1
