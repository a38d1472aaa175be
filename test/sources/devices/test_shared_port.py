"""A sensor and a hand on the one port of firmware/one_board."""

import asyncio
import struct
import time
from contextlib import closing

import pytest

from emg_prosthesis.console.setup.search import search
from emg_prosthesis.wire.frames import TARGETS, firmware_frame
from emg_prosthesis.wire.sharing import borrow
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import take
from support.devices.one_board import OneBoard
from support.devices.sensors import FramedBoard


def closes(rig, board):
    def has_closed():
        rig.supervisor.enable()
        return board.motors[3].position > 1790

    rig.until(has_closed, index=2.0)


def test_the_search_finds_both_and_sends_nothing(bench):
    board = bench.plug(OneBoard())
    devices, problems = asyncio.run(search([board.port]))
    assert [device.name for device in devices] == ["serial", "arduino"]
    assert not problems and not board.heard


def test_the_hand_gives_way_to_the_sensor_and_outlasts_it(bench):
    board = bench.plug(OneBoard())
    rig = bench.hand("arduino", board.port)
    rig.until(rig.connected)
    source = bench.source("serial", port=board.port)
    take(source, 10)
    # The sensor is not read meanwhile, and loses nothing.
    closes(rig, board)
    assert take(source, 1000)[1] == 0
    source.close()
    rig.until(lambda: not rig.connected())
    rig.until(rig.connected)
    assert board.motors[3].position > 1790


def test_both_come_back_after_the_cable_was_pulled_and_a_second_hand_is_refused(bench):
    board = bench.plug(OneBoard())
    source = bench.source("serial", port=board.port)
    take(source, 10)
    rig = bench.hand("arduino", board.port)
    rig.until(rig.connected)
    second = bench.hand("arduino", board.port)
    second.until(lambda: "other program" in second.hand.problem)
    second.hand.close()
    board.unplug()
    rig.until(lambda: not source.read(0) and source.problem and not rig.connected())
    board.plug()
    take(source, 10)
    closes(rig, board)


@pytest.mark.parametrize(("kind", "age"), [(FramedBoard, 0), (OneBoard, 1)])
def test_no_request_reaches_a_mere_sensor_and_no_old_one_a_hand(bench, kind, age):
    board = bench.plug(kind())
    source = bench.source("serial", port=board.port)
    take(source, 10)
    with closing(until(lambda: borrow(board.port))) as port:
        # It is as if the sensor's process had been suspended since the request was made.
        port._sensor.send(struct.pack("d", time.monotonic() - age) + firmware_frame(TARGETS, b""))
        assert not port.read(0.3) and not board.heard


def test_the_whole_graph_runs_on_one_port(bench, ros):
    from emg_prosthesis.msg import EmgChunk, HandStatus

    port = bench.plug(OneBoard()).port
    chunks, statuses = ros.collect(EmgChunk, "emg/raw"), ros.collect(HandStatus, "hand/status")
    devices = ("--source=serial", f"--port={port}", "--hand=arduino", f"--hand-port={port}")
    ros.start_command("run", *devices, "--no-console")
    ros.wait_for(lambda: len(chunks) > 40 and statuses and statuses[-1].connected)
