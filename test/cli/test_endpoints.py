import re

import pytest

from emg_prosthesis.hands.servos import link
from emg_prosthesis.hands.servos.servo_hand import bus_of
from support.devices.bench import bench as bench
from support.devices.hands import Feetech, ServoArduino


@pytest.fixture
def find(cli, tmp_path, monkeypatch):
    """Runs the command, typing these lines. Gives its result, and the ends by servo."""
    # These tests are about the dialogue, which a busy machine must not interrupt.
    monkeypatch.setattr(link, "STALE_SECONDS", 30)
    monkeypatch.setattr("emg_prosthesis.hands.servos.bus.REPLY_SECONDS", 15)

    def run(hand, device, *lines):
        typed, path = iter(lines), tmp_path / "mine.yaml"
        monkeypatch.setattr("builtins.input", lambda prompt: print(prompt) or next(typed))
        code, out, err = cli("endpoints", "--hand", hand, "--hand-port", device.port, "-o", path)
        servos = bus_of(hand).load_profile(str(path)).servos if path.exists() else []
        return code, out + err, {servo.id: servo.ends for servo in servos}

    return run


def test_saves_a_reversed_servo_and_leaves_the_skipped_ones_unpowered(find, bench):
    device = bench.plug(ServoArduino())
    code, text, ends = find("arduino", device, "", "s", "+++", "", "", "what", "1150", "-", "", "q")
    assert code == 0
    assert (ends[2], ends[3]) == ((1200, 1800), (1260, 1130))
    assert "same as the other end" in text
    assert [pin for pin, motor in device.motors.items() if motor.goal] == [3]
    assert device.motors[3].goal == 1260


def test_a_pair_moves_together_and_stops_at_an_obstacle(find, bench):
    device = bench.plug(Feetech())
    device.motors[1].obstacle = 430
    code, text, ends = find("feetech", device, "", "2-", "", "+" * 30, "", "q")
    assert code == 0
    assert re.search("Servo 1 is straining", text)
    assert ends[1] == (392, 430)
    assert ends[2][0] == 620 > ends[2][1]


def test_quitting_at_the_warning_moves_and_saves_nothing(find, bench):
    device = bench.plug(Feetech())
    code, text, ends = find("feetech", device, "q")
    assert (code, ends) == (2, {})
    assert "nothing was saved" in text
    assert all(motor.goal is None for motor in device.motors.values())
