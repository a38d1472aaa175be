"""Faults injected into the running graph, between an emulated sensor and an emulated hand.

The time to stop is added up from logs, so that one attempt decides on a busy machine too:

- the sensor's samples after the fault that still moved the hand, at the sensor's rate;
- the motor's travel after the fault, or after the command for those samples, at its known speed.

That leaves out only the time for which samples waited for a processor, which benchmarks/ measures.
"""

import os
import random
import signal
import struct
import subprocess
import time
from pathlib import Path

import pytest

from support.devices.bench import bench as bench
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard
from support.needs import need_module, need_program

need_module("rclpy")
from support.graph_log import GraphLog
from support.hand_client import HandClient, seconds

RATE, ENDS = 1000, [700, 2300]
SPEED = 400  # microseconds a second: far slower than the commands, so the hand always lags
PROFILE = f"""hand: arduino
servos: [{{id: 3, joints: [index_mcp, index_pip, index_dip], ends: {ENDS}, speed: {SPEED}}}]
"""
STRENGTHS = {"rest": (4, 4), "close": (90, 15), "open": (15, 90)}


def emg(gesture, chance):
    return [round(chance.gauss(512, size)) for size in STRENGTHS[gesture]]


class Wearer:
    """A person, a sensor and a hand. The person reverses well before the hand's ends."""

    def __init__(self, ros, bench, cli):
        self.ros, self.gesture = ros, "rest"
        self.chance, self.sent, self.log = random.Random(0), [], GraphLog(ros)
        rows = ["a,b,gesture,repetition"]
        for index in range(18_000):
            gesture = list(STRENGTHS)[index // 2000 % 3]
            rows.append(",".join(map(str, [*emg(gesture, self.chance), gesture, index // 6000])))
        recording, self.model = bench.folder / "arm.csv", bench.folder / "arm.model"
        recording.write_text("\n".join(rows))
        assert cli("train", recording, "--rate", RATE, "-o", self.model)[0] == 0
        self.profile = bench.folder / "hand.yaml"
        self.profile.write_text(PROFILE)
        self.sensor = bench.plug(FramedBoard(self.sample, RATE))
        self.arduino = ServoArduino()
        self.motor = self.arduino.motors[3]
        self.motor.position = 700
        bench.plug(self.arduino)  # only now, so that the hand is remembered as open

    def run(self, *more, **options):
        source = ["--source", "serial", "--port", self.sensor.port, "--model", self.model]
        hand = ["--hand", "arduino", "--hand-port", self.arduino.port]
        nodes = "emg_driver,feature_extractor,classifier,hand_controller,hand_interface"
        arguments = [*source, *hand, "--hand-profile", self.profile, "--nodes", nodes, *more]
        return self.ros.start_command("run", *arguments, **options)

    def move(self):
        """Return while the hand is under way."""
        if self.gesture == "rest" or not 1000 < self.motor.position < 1700:
            self.gesture = "close" if self.motor.position < 1350 else "open"
        start, way = self.motor.position, 1 if self.gesture == "close" else -1
        meant, began = self.gesture, self.sensor.index

        def is_under_way():
            # A node that has restarted may wait until the wearer has relaxed, so they try again.
            stuck = way * (self.motor.position - start) <= 0.1 * SPEED
            relaxing = stuck and (self.sensor.index - began) // RATE % 3 == 2
            self.gesture = "rest" if relaxing else meant
            return way * (self.motor.position - start) > 0.3 * SPEED

        self.ros.wait_for(is_under_way)

    def pass_time(self, duration):
        end = time.monotonic() + duration
        self.ros.wait_for(lambda: time.monotonic() > end)

    def survives(self, name, cause, mend, noticed=lambda: True, clock_offset=0):
        self.log.clear()
        self.move()
        # A command has a lifespan, which a clock that is set back makes it outlive on the way here.
        while not self.log.hears_all(but="hand/joint_trajectory" * (clock_offset < 0)):
            self.move()
        # The last goal is always a step ahead of the motor. A stall only ever adds to that.
        lag, way = min(self.motor.leaps[-5:]), 1 if self.gesture == "close" else -1
        cause()
        began, last_good = time.time() + clock_offset, self.sensor.index
        self.pass_time(0.5)
        self.ros.wait_for(noticed)
        rest = self.motor.position
        self.log.catch_up()
        signal_seconds = 0.0
        # After a fault of the hand or of its two nodes, the decisions rightly go on.
        if not name.startswith("hand") and (decision := self.log.last_movement()):
            newest = self.index_of(decision.samples)
            signal_seconds = max(newest - last_good, 0) / RATE
            began = max(began, decision.commanded_at)
        told = ENDS[0] + self.log.closure_at(began) * (ENDS[1] - ENDS[0])
        stopping = signal_seconds + (max(way * (rest - told), 0) + lag) / SPEED
        print(f"{name}: the hand went on for {stopping * 1000:.0f} ms")
        assert stopping <= 0.25, name
        mend()

    def sample(self, index):
        self.sent.append(emg(self.gesture, self.chance))
        return self.sent[-1]

    def index_of(self, samples):
        """The sensor's own number for the last of these samples."""
        count = len(samples)
        return next(
            end for end in range(len(self.sent), 0, -1) if self.sent[end - count : end] == samples
        )

    def assert_recovered_without_a_jump(self):
        self.move()
        assert max(self.motor.leaps) < 0.35 * SPEED


@pytest.fixture
def wearer(ros, bench, cli):
    return Wearer(ros, bench, cli)


def fault(device, kind):
    return lambda: setattr(device, "fault", kind), lambda: setattr(device, "fault", "")


def test_faults_of_either_cable(ros, wearer):
    graph = wearer.run()
    hand, sensor, arduino = HandClient(ros), wearer.sensor, wearer.arduino
    wearer.gesture = "close"
    wearer.pass_time(1.0)
    assert (hand.status.real, hand.status.enabled, wearer.motor.goal) == (True, False, None)
    hand.call("enable")
    blocked = (arduino.block_writes, lambda: arduino.block_writes(False))
    faults = {
        "sensor unplugged": ((sensor.unplug, sensor.plug), "emg_driver", "There is no port"),
        "sensor silent": (fault(sensor, "mute"), "emg_driver", "gone silent"),
        "sensor garbage": (fault(sensor, "garbage"), "emg_driver", "garbage"),
        "sensor torn frames": (fault(sensor, "torn"), "emg_driver", "garbage"),
        "sensor bursts": (fault(sensor, "bursts"), "emg_driver", "bursts"),
        "hand unplugged": ((arduino.unplug, arduino.plug), "hand_interface", "There is no port"),
        "hand silent": (fault(arduino, "mute"), "hand_interface", "does not answer"),
        "hand garbage": (fault(arduino, "garbage"), "hand_interface", "does not answer"),
        "hand blocks writes": (blocked, "hand_interface", "takes no data"),
    }
    for name, (actions, node, words) in faults.items():
        hand.reports.clear()
        wearer.survives(name, *actions, lambda n=node, w=words: hand.said(n, w))
    wearer.assert_recovered_without_a_jump()
    assert graph.stop(signal.SIGTERM) == 0
    assert "Traceback" not in graph.output


def test_each_node_killed_and_restarted(ros, wearer):
    port, profile = wearer.arduino.port, wearer.profile
    parameters = {
        "emg_driver": {"source": "serial", "port": wearer.sensor.port},
        "feature_extractor": {"model": wearer.model},
        "classifier": {"model": wearer.model},
        "hand_controller": {},
        "hand_interface": {"hand": "arduino", "port": port, "profile": profile, "enable": True},
    }
    nodes = {}

    def start(name):
        nodes[name] = ros.start_node(name, **parameters[name])

    for name in parameters:
        start(name)
    for name in parameters:
        wearer.survives(
            f"{name} killed", lambda n=name: nodes[n].popen.kill(), lambda n=name: start(n)
        )
    wearer.assert_recovered_without_a_jump()


def test_the_system_clock_stepped(ros, wearer, tmp_path):
    library, step = tmp_path / "clock.so", tmp_path / "step"
    source = Path(__file__).parent / "support/devices/stepped_clock.c"
    subprocess.run(
        [need_program("gcc", "gcc"), "-shared", "-fPIC", source, "-o", library], check=True
    )
    step.write_bytes(bytes(8))
    wearer.run(
        "--enable", env={**os.environ, "LD_PRELOAD": str(library), "CLOCK_STEP_FILE": str(step)}
    )
    states = HandClient(ros).states
    for offset in (3600, -3600):
        wearer.move()
        with step.open("r+b") as file:
            file.write(struct.pack("q", offset))
        ros.wait_for(lambda o=offset: abs(seconds(states[-1].header.stamp) - time.time() - o) < 99)
        wearer.survives(
            f"silent after a step to {offset:+} s",
            *fault(wearer.sensor, "mute"),
            clock_offset=offset,
        )
    wearer.assert_recovered_without_a_jump()
