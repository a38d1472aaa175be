import os
import re

import numpy as np
import pytest
from serial.tools.list_ports_common import ListPortInfo

from emg_prosthesis.bringup import recognition
from emg_prosthesis.signal.electrodes.states import CLIPPED, FLAT, GOOD, HUMMING, NOT_FINITE
from emg_prosthesis.signal.stream import StreamInfo
from emg_prosthesis.sources.checkup import check_channel
from emg_prosthesis.sources.devices import serial as serial_source
from emg_prosthesis.wire import listing
from support.devices.base import Device, until
from support.devices.bench import bench as bench
from support.devices.hands import EMULATORS, Feetech, ServoArduino
from support.devices.myo import MyoDongle, relaxed
from support.devices.sensors import Bitalino, FramedBoard, humming, noise, resting
from support.devices.trigno import Trigno

NOISE = np.random.default_rng(0).normal(size=2000)


def listed(monkeypatch, *ports):
    """Has the system list these (device, USB id, serial number), each in a socket of its own."""
    infos = []
    for socket, (device, usb, number) in enumerate(ports):
        info = ListPortInfo(device, skip_link_detection=True)
        info.vid, info.pid, info.serial_number, info.location = *usb, number, f"1-{socket}:1.0"
        info.description = "Uno\x1b[2J"
        infos.append(info)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: infos)


def test_lists_ports_without_touching_them_and_explains_permissions(cli, bench, monkeypatch):
    device = bench.plug(Device())
    listed(
        monkeypatch, (device.port, (0x2341, 0x43), "1"), (f"{device.port}x", (0x2341, 0x43), "2")
    )
    code, out, _ = cli("doctor")
    assert code == 1
    assert f"ok      {device.port}: Uno [2J, USB 2341:0043" in out
    assert re.search(r"PROBLEM .*x: Uno.*dialout", out)
    assert not device.heard


@pytest.mark.parametrize("number", [None, "0001"])
def test_clones_are_told_apart_by_their_sockets(cli, tmp_path, monkeypatch, number):
    links = {
        "by-id/clone": "b",
        "by-id/myo": "c",
        "by-path/1": "a",
        "by-path/2": "b",
        "by-path/3": "c",
    }
    for link, device in links.items():
        (tmp_path / device).touch()
        (tmp_path / link).parent.mkdir(exist_ok=True)
        (tmp_path / link).symlink_to(tmp_path / device)
    clones = [(str(tmp_path / name), (0x1A86, 0x7523), number) for name in "ab"]
    listed(monkeypatch, *clones, (str(tmp_path / "c"), (0x2458, 1), "1"))
    monkeypatch.setattr(listing, "LINKS", tmp_path)
    (tmp_path / "routes").write_text("Iface\tDestination\nwlan0\t0004A8C0\t00000000\n")
    monkeypatch.setattr(recognition, "ROUTES", tmp_path / "routes")
    out = cli("doctor")[1]
    assert re.findall(r"in this socket, is \S*(by-\S+)", out) == ["by-path/1", "by-path/2"]
    assert f"doctor --source myo --port {tmp_path}/by-id/myo" in out
    assert "doctor --source mindrove\n" in out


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
    assert until(lambda: recognition.ask_each_protocol(device.port)).options["hand"] == name
    assert all(motor.goal is None for motor in device.motors.values())
    assert not getattr(device, "errors", 0)


def test_recognises_a_bitalino_and_checks_its_signal(cli, bench, monkeypatch):
    monkeypatch.setattr(serial_source, "PATIENCE_SECONDS", 0.2)
    out = cli("doctor", "--port", bench.plug(Bitalino(resting)).port)[1]
    assert "BITalino_v5.2. Use it with --source bitalino" in out
    assert "ok      A1: mean 51" in out


def test_recognises_a_myos_dongle_and_checks_its_signal(cli, bench, monkeypatch):
    monkeypatch.setattr(serial_source, "PATIENCE_SECONDS", 0.2)
    out = cli("doctor", "--port", bench.plug(MyoDongle(relaxed)).port)[1]
    assert "a Myo's dongle. Use it with --source myo" in out
    assert "8 channels of raw EMG at 200 Hz" in out


def test_recognises_a_trigno_server_and_checks_its_signal(cli, bench):
    server = bench.plug(Trigno())
    out = cli("doctor", "--port", server.port)[1]
    assert f"Version 3.6.0). Use it with --source trigno --port {server.port}" in out
    assert "ok      sensor5_2: mean" in out


def test_says_what_a_hand_cannot_show(cli, bench):
    out = cli("doctor", "--hand", "arduino", "--hand-port", bench.plug(ServoArduino()).port)[1]
    assert "no motor for: wrist_flexion, wrist_extension." in out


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
