"""The sketches, compiled for an Uno and run under simavr, against the real drivers."""

import os
import random
import struct
import subprocess
import tty
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from emg_prosthesis.wire.frames import TARGETS, firmware_frame
from emg_prosthesis.wire.port import Port
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import take
from support.needs import missing, need_program

ROOT = Path(__file__).resolve().parents[1]
SIMAVR = Path("/usr/include/simavr")


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    need_program("avr-g++", "gcc-avr")
    if not SIMAVR.is_dir() or not Path("/usr/share/arduino/hardware/arduino/avr").is_dir():
        missing("the Debian packages libsimavr-dev and arduino-core-avr are not installed")
    folder = tmp_path_factory.mktemp("firmware")
    subprocess.run(["make", "-C", ROOT / "firmware", f"BUILD={folder}"], check=True)
    harness = ROOT / "test/support/devices/uno.c"
    subprocess.run(["gcc", f"-I{SIMAVR}", harness, "-lsimavr", "-o", folder / "uno"], check=True)
    return folder


class Uno:
    def __init__(self, bench, built, sketch):
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.port, self.log = os.ttyname(self.slave), bench.folder / "uno.log"
        with self.log.open("w") as log:
            command = [built / "uno", built / f"{sketch}.elf", str(self.master)]
            self.process = subprocess.Popen(command, stdout=log, pass_fds=[self.master])
        bench.closers.append(self.close)

    def events(self, kind, number=0):
        """(simulated microseconds, value) for one pin or channel."""
        lines = (line.split() for line in self.log.read_text().split("\n")[:-1])
        rows = [(w[1], w[3]) for w in lines if w[:1] == [kind] and w[2] == str(number)]
        return np.array(rows, dtype=float).reshape(-1, 2)

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)


def target(pin, pulse, speed):
    return firmware_frame(TARGETS, struct.pack("<BHH", pin, pulse, speed))


def test_the_sampler_gives_two_channels_at_2_khz_without_loss(bench, built):
    uno = Uno(bench, built, "emg_sampler")
    source = bench.source("serial", port=uno.port)
    samples, lost = take(source, 1500)
    assert (source.info.rate, source.info.clip, lost) == (2000, (0, 1023), 0)
    assert np.unique(samples, axis=0).tolist() == [[511, 204]]
    for channel in (0, 1):
        periods = np.diff(uno.events("sample", channel)[1:, 0])
        assert periods.mean() == pytest.approx(500, abs=0.05)
        assert np.abs(periods - 500).max() < 25


def test_the_driver_moves_only_the_servo_that_it_is_asked_to(bench, built):
    uno = Uno(bench, built, "servo_hand")
    rig = bench.hand("arduino", uno.port)
    rig.until(rig.connected)
    assert not len(uno.events("pulse", 3))
    rig.until(lambda: (uno.events("pulse", 3)[-3:, 1] > 1794).sum() == 3, index=2.0)
    times, widths = uno.events("pulse", 3).T
    assert widths[-1] == pytest.approx(1800, abs=8)
    assert np.diff(times) == pytest.approx(20_480, abs=20)
    assert widths[0] < 1300
    assert np.abs(np.diff(widths)).max() < 700 * 1.3 * 0.025 + 10
    assert not any(len(uno.events("pulse", pin)) for pin in (2, 4, 5, 6, 7, 8, 9))


def test_servos_stop_and_hold_when_the_host_goes_silent(bench, built):
    uno = Uno(bench, built, "servo_hand")
    with closing(Port(uno.port, 115_200)) as port:
        until(lambda: port.write(target(9, 1000, 1000)) or len(uno.events("pulse", 9)))
        until(lambda: port.write(target(9, 2400, 1000)) or uno.events("pulse", 9)[-1, 1] > 1020)
        until(lambda: uno.events("pulse", 9)[-1, 0] > uno.events("heard")[-1, 0] + 600_000)
    (times, widths), silence = uno.events("pulse", 9).T, uno.events("heard")[-1, 0]
    held = widths[times > silence + 180_000]
    assert widths[times < silence][-1] + 50 < held.min() <= held.max() < held.min() + 10 < 2400


def test_the_servo_sketch_ignores_junk_and_impossible_targets(bench, built):
    uno, noise = Uno(bench, built, "servo_hand"), random.Random(0)
    wrong = [target(2, 499, 9), target(2, 2501, 9), target(1, 1500, 9), target(200, 1500, 9)]
    with closing(Port(uno.port, 115_200)) as port:
        for _ in range(40):
            torn = target(2, 1500, 9)[: noise.randrange(9)]
            port.write(noise.randbytes(20) + torn + noise.choice(wrong))
        until(lambda: port.write(target(4, 2500, 9)) or len(uno.events("pulse", 4)) > 2)
    assert uno.events("pulse", 4)[:, 1] == pytest.approx(2500, abs=8)
    assert not any(len(uno.events("pulse", pin)) for pin in (2, 3, 5, 6, 7, 8, 9))
