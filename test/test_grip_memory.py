"""The one-board sketch remembers the servos through power cuts at any moment, and wears evenly."""

import random
import subprocess
from collections import Counter

import pytest

from support.devices.avr import FIRMWARE

#: These are each chip's macros, its memory's size, and the movements that go once round it.
CHIPS = {
    "eeprom": (["-D__AVR_ATmega328P__", "-DE2END=1023"], 1024, 53),
    "flash": (["-DARDUINO_UNOR4_MINIMA"], 8192, 256),
}


@pytest.mark.parametrize("chip", CHIPS)
def test_a_place_is_right_or_unknown_and_never_an_older_one(chip, tmp_path):
    (macros, size, lap), noise, sketch = CHIPS[chip], random.Random(0), FIRMWARE / "one_board"
    header = "#include <stdint.h>\n#include <string.h>\nenum { A0, A1, A2, A3, A4, A5 };"
    (tmp_path / "Arduino.h").write_text(header)
    sources = [FIRMWARE.parent / "test/support/devices/grip_memory.cpp", sketch / "servos.cpp"]
    program, memory = tmp_path / "grip_memory", tmp_path / "memory"
    command = ["g++", "-O1", *macros, f"-I{tmp_path}", f"-I{sketch}", *sources, "-o", program]
    subprocess.run(command, check=True)

    def power_up(milliseconds=0, pulses=()):
        words = [program, memory, *map(str, (milliseconds, *pulses))]
        place, *worn = sorted(subprocess.check_output(words, text=True).splitlines())
        return int(place.split()[1]), Counter(worn)

    for blank in (0, 0xFF):
        memory.write_bytes(bytes([blank]) * size)
        assert power_up(300, [1234])[0] == 0 and power_up()[0] == 1234
    possible = {1234}
    for number in range(150):
        pulses = [600 + number + 400 * (turn % 2) for turn in range(noise.randint(1, 12))]
        cut = noise.choice([noise.randrange(2, 150), noise.randrange(150, 190), 298])
        assert power_up(300 * (len(pulses) - 1) + cut, pulses)[0] in possible
        possible = {0} if cut < 150 else {0, pulses[-1]} if cut < 190 else {pulses[-1]}
    # This is enough for the count of laps to start again.
    movements = [1000, 2000] * (130 * lap)
    wear = power_up(300 * len(movements), movements)[1]
    assert set(wear.values()) <= {260, 261, 262} and power_up()[0] == 2000
