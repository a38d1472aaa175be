"""Building the sketches, and running them on an AVR Arduino under simavr."""

import os
import subprocess
import tty
from pathlib import Path

import numpy as np
import pytest

from support.needs import missing, need_program

FIRMWARE = Path(__file__).resolve().parents[3] / "firmware"
SIMAVR = Path("/usr/include/simavr")
#: The portable code, which the boards without an AVR run, is built for an Uno too.
BUILDS = {
    **{board: [f"BOARD={board}"] for board in ("uno", "nano", "mega", "leonardo")},
    "portable": ["DEFINES=-DPORTABLE -DPORTABLE_ADC_BITS=10"],
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """built(board, sketch) is the program of a sketch in firmware/, or of an exported folder."""
    need_program("avr-g++", "gcc-avr")
    if not SIMAVR.is_dir() or not Path("/usr/share/arduino/hardware/arduino/avr").is_dir():
        missing("the Debian packages libsimavr-dev and arduino-core-avr are not installed")
    folder = tmp_path_factory.mktemp("firmware")
    harness = Path(__file__).with_name("uno.c")
    command = [
        "gcc",
        "-O2",
        f"-I{SIMAVR}",
        harness,
        "-l:libsimavr.a",
        "-lelf",
        "-o",
        folder / "simulator",
    ]
    subprocess.run(command, check=True)

    def build(board, sketch):
        image = folder / board / f"{Path(sketch).name}.hex"
        exported = [f"SKETCH={sketch}"] if isinstance(sketch, Path) else []
        make = ["make", "-C", FIRMWARE, f"BUILD={image.parent}", *BUILDS[board], *exported, image]
        subprocess.run(make, check=True)
        return image.with_suffix(".elf")

    return build


def simulator_of(program):
    return program.parents[1] / "simulator"


def events_in(log, kind, number=0):
    """(simulated microseconds, value) for one pin or channel."""
    lines = (line.split() for line in log.split("\n")[:-1] if line.startswith(f"{kind} "))
    rows = [(words[1], words[3]) for words in lines if words[2] == str(number)]
    return np.array(rows, dtype=float).reshape(-1, 2)


class Uno:
    """A board on a virtual serial port, in real time."""

    def __init__(self, bench, built, sketch, board):
        #: How far a pulse may be off, in microseconds. An Uno's micros() counts in fours.
        self.jitter = 20 if board == "portable" else 8
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        os.set_blocking(self.master, False)
        self.port, self.log = os.ttyname(self.slave), bench.folder / "uno.log"
        program, chip = built(board, sketch), board.replace("portable", "uno")
        with self.log.open("w") as log:
            command = [simulator_of(program), program, str(self.master), chip]
            self.process = subprocess.Popen(command, stdout=log, pass_fds=[self.master])
        bench.closers.append(self.close)

    def events(self, kind, number=0):
        return events_in(self.log.read_text(), kind, number)

    def close(self):
        self.process.kill()
        self.process.wait()
        os.close(self.master)
        os.close(self.slave)
