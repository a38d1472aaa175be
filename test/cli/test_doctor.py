import os
import re
from types import SimpleNamespace

import numpy as np
import pytest

from emg_prosthesis.cli.checks import devices as doctor_devices
from emg_prosthesis.signal.quality import CLIPPED, FLAT, GOOD, HUMMING, NOT_FINITE
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources.checkup import check_channel
from emg_prosthesis.sources.devices import serial as serial_source
from support.devices.base import Device, until
from support.devices.bench import bench as bench
from support.devices.hands import EMULATORS, Feetech, ServoArduino
from support.devices.sensors import Bitalino, FramedBoard, humming, noise, resting

NOISE = np.random.default_rng(0).normal(size=2000)


def test_lists_ports_without_touching_them_and_explains_permissions(cli, bench, monkeypatch):
    device = bench.plug(Device())

    class Listed(SimpleNamespace):
        def __lt__(self, other):
            return self.device < other.device

    usb = {"vid": 0x2341, "pid": 0x43, "description": "Uno\x1b[2J"}
    ports = [Listed(device=device.port, **usb), Listed(device=f"{device.port}x", **usb)]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    code, out, _ = cli("doctor")
    assert code == 1
    assert f"ok      {device.port}: Uno [2J, USB 2341:0043" in out
    assert re.search(r"PROBLEM .*x: Uno.*dialout", out)
    assert not device.heard


def test_reports_rate_hum_and_clipping_and_sends_nothing_to_a_sensor(cli, bench):
    board = bench.plug(FramedBoard(humming, 1000))
    code, out, _ = cli("doctor", "--port", board.port)
    assert code == 1
    assert "2 channels of raw EMG at 1000 Hz" in out
    assert re.search(r"ch1 is humming.* hum at 50 Hz", out)
    assert re.search(r"ch2 is clipped.* 100% clipped", out)
    assert not board.heard


@pytest.mark.parametrize("name", EMULATORS)
def test_recognises_each_hand_without_moving_it(bench, name, monkeypatch):
    if name == "maestro":  # it must hear no other protocol, however late it answers
        monkeypatch.setattr("emg_prosthesis.hands.servos.bus.REPLY_SECONDS", 15)
    device = bench.plug(EMULATORS[name][0]())
    assert until(lambda: doctor_devices._identify(device.port)[0]) == name
    assert all(motor.goal is None for motor in device.motors.values())
    assert not getattr(device, "errors", 0)


def test_recognises_a_bitalino_and_checks_its_signal(cli, bench, monkeypatch):
    monkeypatch.setattr(serial_source, "PATIENCE_SECONDS", 0.2)
    out = cli("doctor", "--port", bench.plug(Bitalino(resting)).port)[1]
    assert "BITalino_v5.2. Use it with --source bitalino" in out
    assert "ok      A1: mean 51" in out


def test_finds_servos_that_flood_the_emg(cli, bench):
    hand = bench.plug(ServoArduino())
    board = bench.plug(
        FramedBoard(lambda i: [round(512 + noise(i) * (60 if hand.motors[3].goal else 5))], 1000)
    )
    arguments = ["--port", board.port, "--baud", 500000, "--hand", "arduino"]
    code, out, _ = cli("doctor", *arguments, "--hand-port", hand.port, "--enable")
    assert code == 1
    assert "Give them their own supply" in out


def test_a_missing_port_and_a_missing_servo_are_named(cli, bench, tmp_path, monkeypatch):
    monkeypatch.setattr("emg_prosthesis.hands.servos.bus.REPLY_SECONDS", 0.7)
    hand = bench.plug(Feetech({1: 500, 2: 500}))
    arguments = ["--hand", "feetech", "--hand-port", hand.port]
    code, out, _ = cli("doctor", "--port", tmp_path / "ttyNone", *arguments)
    assert code == 1
    assert "brltty" in out
    assert "Servo 3 on" in out


def test_a_file_is_not_a_port(cli, tmp_path):
    (tmp_path / "notes").write_text("keep me")
    assert "not a usable serial port" in cli("doctor", "--port", tmp_path / "notes")[1]
    assert os.path.getsize(tmp_path / "notes") == 7


@pytest.mark.parametrize(
    ("samples", "state"),
    [
        ((512 + 1.5 * NOISE).round(), GOOD),
        (1e-5 * NOISE, GOOD),
        ((512 + 400 * NOISE).clip(0, 1023), CLIPPED),
        (NOISE + 5 * np.sin(np.arange(2000) * 2 * np.pi * 0.0603), HUMMING),
        (np.full(2000, 300.0), FLAT),
        (np.append(NOISE, np.nan), NOT_FINITE),
    ],
)
def test_channels_are_judged_without_knowing_the_converter(samples, state):
    assert check_channel(samples, StreamInfo(1000, ("a",))).state == state
