"""The sketches, compiled for each AVR board and run under simavr, against the real drivers."""

import random
import struct
import subprocess
from contextlib import closing

import numpy as np
import pytest

from emg_prosthesis.wire.frames import TARGETS, firmware_frame
from emg_prosthesis.wire.port import Port
from support.devices.avr import FIRMWARE, Uno
from support.devices.avr import built as built
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import take
from support.devices.hands import leave_servos

with_a_uart = pytest.mark.parametrize("board", ["uno", "mega", "portable"])
each_path = pytest.mark.parametrize("board", ["uno", "portable"])


def target(pin, pulse, speed):
    return firmware_frame(TARGETS, struct.pack("<BHH", pin, pulse, speed))


@with_a_uart
def test_the_sampler_gives_two_channels_at_2_khz_without_loss(bench, built, board):
    uno = Uno(bench, built, "emg_sampler", board)
    source = bench.source("serial", port=uno.port)
    samples, lost = take(source, 1500)
    assert (source.info.rate, source.info.clip, lost) == (2000, (0, 1023), 0)
    assert np.unique(samples, axis=0).tolist() == [[511, 204]]
    for channel in (0, 1):
        periods = np.diff(uno.events("sample", channel)[5:, 0])
        assert periods.mean() == pytest.approx(500, abs=0.05)
        assert np.abs(periods - 500).max() < 25


@with_a_uart
def test_the_driver_moves_only_the_servo_that_it_is_asked_to(bench, built, board):
    uno = Uno(bench, built, "servo_hand", board)
    leave_servos(uno.port, {3: 1200})
    rig = bench.hand("arduino", uno.port)
    rig.until(rig.connected)
    assert not len(uno.events("pulse", 3))
    rig.until(lambda: (uno.events("pulse", 3)[-3:, 1] > 1790).sum() == 3, index=2.0)
    times, widths = uno.events("pulse", 3).T
    assert widths[-1] == pytest.approx(1800, abs=uno.jitter + 2)
    assert np.diff(times) == pytest.approx(20_480, abs=2500 if board == "portable" else 20)
    assert widths[0] < 1300
    assert np.abs(np.diff(widths)).max() < 700 * 1.3 * 0.025 + uno.jitter + 2
    assert not any(len(uno.events("pulse", pin)) for pin in (2, 4, 5, 6, 7, 8, 9))


@each_path
def test_servos_stop_and_hold_when_the_host_goes_silent(bench, built, board):
    uno = Uno(bench, built, "servo_hand", board)
    with closing(Port(uno.port, 115_200)) as port:
        until(lambda: port.write(target(9, 1000, 1000)) or len(uno.events("pulse", 9)))
        until(lambda: port.write(target(9, 2400, 1000)) or uno.events("pulse", 9)[-1, 1] > 1020)
        until(lambda: uno.events("pulse", 9)[-1, 0] > uno.events("heard")[-1, 0] + 600_000)
    (times, widths), silence = uno.events("pulse", 9).T, uno.events("heard")[-1, 0]
    held = widths[times > silence + 180_000]
    assert (
        widths[times < silence][-1] + 50
        < held.min()
        <= held.max()
        < held.min() + uno.jitter + 2
        < 2400
    )


@each_path
def test_the_servo_sketch_ignores_junk_and_impossible_targets(bench, built, board):
    uno, noise = Uno(bench, built, "servo_hand", board), random.Random(0)
    wrong = [target(2, 499, 9), target(2, 2501, 9), target(1, 1500, 9), target(200, 1500, 9)]
    with closing(Port(uno.port, 115_200)) as port:
        for _ in range(40):
            torn = target(2, 1500, 9)[: noise.randrange(9)]
            port.write(noise.randbytes(20) + torn + noise.choice(wrong))
        until(lambda: port.write(target(4, 2500, 9)) or len(uno.events("pulse", 4)) > 2)
    assert uno.events("pulse", 4)[:, 1] == pytest.approx(2500, abs=uno.jitter)
    assert not any(len(uno.events("pulse", pin)) for pin in (2, 3, 5, 6, 7, 8, 9))


def test_a_leonardo_samples_its_own_a0_and_a1(bench, built):
    board = Uno(bench, built, "emg_sampler", "leonardo")
    until(lambda: board.log.read_text().count("sample") > 400)
    first, second = (board.events("sample", channel)[5:150, 0] for channel in (7, 6))
    assert np.diff(first).mean() == pytest.approx(500, abs=0.5)
    assert (np.abs(second - first - 70) < 30).all()


@pytest.mark.parametrize("sketch", ["emg_sampler", "servo_hand", "one_board"])
def test_a_nano_builds_and_an_unknown_board_is_told_what_to_do(built, sketch, tmp_path):
    assert built("nano", sketch).with_suffix(".hex").stat().st_size
    (tmp_path / "Arduino.h").touch()
    source = FIRMWARE / sketch / f"{sketch}.ino"
    command = ["avr-g++", "-mmcu=atmega1284p", f"-I{tmp_path}", "-E", "-x", "c++", source]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode
    assert "Unknown board. Choose an Uno" in done.stderr
