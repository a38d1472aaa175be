"""Every node ends cleanly under the real `ros2 launch`, however the launch is ended."""

import ctypes
import os
import pty
import signal

import pytest

from support.launching import children, launch

# isort: split
from diagnostic_msgs.msg import DiagnosticArray

from emg_prosthesis.bringup.graph import NODES
from support.needs import runs

_PR_SET_CHILD_SUBREAPER = 36


@pytest.fixture
def adopting():
    """Orphans become our children, so that we learn their exit codes."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1)
    yield
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 0)


@pytest.fixture
def terminal():
    ends = pty.openpty()
    yield ends[1]
    for end in ends:
        os.close(end)


@pytest.mark.parametrize("way", ["ctrl-c", "sigterm", "doubled-sigint"])
@pytest.mark.parametrize("run", runs())
def test_every_node_ends_cleanly(ros, wearer, adopting, terminal, way, run):
    # Without a terminal, ros2 launch repeats the SIGINT that its nodes have had already.
    options = {"stdin": terminal} if way == "ctrl-c" else {}
    arguments = {"model": wearer.model, "file": wearer.recording("close"), "loop": True}
    process = launch(ros, options=options, console_port=0, **arguments)
    reports, count = ros.collect(DiagnosticArray, "/diagnostics"), len(NODES) - 1
    ros.wait_for(lambda: len({report.status[0].name for report in reports}) == count, 240)
    if way == "sigterm":
        process.stop(signal.SIGTERM)
        statuses = [os.waitpid(int(child.name), 0)[1] for child in children(process)]
        assert statuses == [0] * count
    else:
        os.killpg(process.popen.pid, signal.SIGINT)
        assert process.popen.wait(60) == 0
        assert process.output.count("finished cleanly") == count, process.output
        assert "user interrupted" in process.output
        assert ("sending signal 'SIGINT'" in process.output) == (way == "doubled-sigint")
        assert "Traceback" not in process.output
