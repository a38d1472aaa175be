"""Each real driver, through pyserial, against its emulator."""

import json
import math
import time
from dataclasses import replace

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import HandSettings, hand_class, open_hand
from emg_prosthesis.hands.servos.last_pulses import pulses_file
from support.devices.bench import bench as bench
from support.devices.hands import EMULATORS, Dynamixel, Feetech, Maestro, ServoArduino

MEASURING = ["feetech", "dynamixel", "ability", "inspire"]


def set_up(bench, name, remembered=True):
    kind, number = EMULATORS[name]
    device = bench.plug(kind())
    if not remembered:
        pulses_file(device.port).unlink()
    servo = next(s for s in hand_class(name).bus.load_profile("").servos if s.id == number)
    if name == "inspire":  # whose emulator counts from open
        servo = replace(servo, ends=servo.ends[::-1])
    return device, device.motors[number], servo


def along(servo, share):
    return servo.ends[0] + share * (servo.ends[1] - servo.ends[0])


def write_profile(folder, text):
    (folder / "profile.yaml").write_text(text)
    return folder / "profile.yaml"


def assert_no_leaps(device, servo):
    """No goal lay further from its motor than the link's longest stall allows."""
    leaps = [leap for motor in device.motors.values() for leap in motor.leaps]
    assert 0 < max(leaps) <= 0.35 * servo.speed


@pytest.mark.parametrize("name", EMULATORS)
def test_powers_nothing_until_told_then_closes_to_the_profiles_end(bench, name):
    device, motor, servo = set_up(bench, name)
    rig = bench.hand(name, device.port)
    rig.until(rig.connected)
    rig.run(0.1)
    assert all(motor.goal is None for motor in device.motors.values())
    start = time.monotonic()
    rig.until(lambda: abs(motor.position - servo.ends[1]) < 0.1 and rig.angle() > 1.56, index=9.0)
    assert time.monotonic() - start > 0.85 * (servo.ends[1] - servo.ends[0]) / servo.speed
    assert motor.goal == pytest.approx(servo.ends[1], abs=0.6)
    assert_no_leaps(device, servo)


@pytest.mark.parametrize("name", EMULATORS)
def test_names_each_fault_and_recovers_without_a_jump(bench, name):
    device, motor, servo = set_up(bench, name)
    rig = bench.hand(name, device.port)
    faults = [
        (device.unplug, device.plug, "Check the cable"),
        (device.block_writes, lambda: device.block_writes(False), "takes no data"),
        *(
            (
                lambda f=f: setattr(device, "fault", f),
                lambda: setattr(device, "fault", ""),
                "answer",
            )
            for f in ("mute", "garbage", "torn")
        ),
    ]
    for number, (cause, mend, words) in enumerate(faults):
        target, before = 1.3 * (1 - number % 2), motor.position
        rig.until(lambda b=before: abs(motor.position - b) > 0.05 * servo.speed, target)
        cause()
        rig.until(lambda w=words: not rig.connected() and w in rig.supervisor.problem, target)
        mend()
        rig.until(rig.connected)
        left = motor.goal
        rig.run(0.1)
        assert motor.goal == left
    assert_no_leaps(device, servo)


@pytest.mark.parametrize("name", MEASURING)
def test_takes_over_from_wherever_the_limp_hand_was_bent(bench, name):
    device, motor, servo = set_up(bench, name)
    rig = bench.hand(name, device.port)
    rig.until(rig.connected)
    # On the AmazingHand this leaves the finger pushed sideways, which no joint expresses.
    motor.position = round(along(servo, 0.8))
    rig.until(lambda: rig.angle() > 0.5)
    rig.until(lambda: rig.angle() < 0.02 and motor.position < along(servo, 0.4), index=0.0)
    assert_no_leaps(device, servo)


@pytest.mark.parametrize("name", MEASURING)
def test_stops_closing_at_the_load_limit_keeps_the_grip_and_can_open(bench, name):
    device, motor, servo = set_up(bench, name)
    motor.obstacle = round(along(servo, 0.3))
    rig = bench.hand(name, device.port)
    rig.until(lambda: rig.connected() and rig.supervisor.reading.load.max() >= 1, index=2.0)
    rig.run(0.4, index=2.0)
    rig.supervisor.stop()
    rig.run(0.2)
    assert 0 <= motor.strain < 0.2 * servo.speed
    assert motor.position == pytest.approx(motor.obstacle, abs=1)
    rig.supervisor.enable()
    rig.until(lambda: motor.position < along(servo, 0.05), index=0.0)


@pytest.mark.parametrize("name", ["feetech", "dynamixel", "inspire"])
def test_a_hot_servo_eases_off_and_only_opens_until_it_has_cooled(bench, name):
    device, motor, servo = set_up(bench, name)
    motor.obstacle = round(along(servo, 0.3))
    rig = bench.hand(name, device.port)
    rig.until(lambda: motor.strain > 0.03 * servo.speed, index=2.0)
    squeeze, motor.temperature = motor.strain, 61
    rig.until(lambda: "Too hot: index_mcp" in rig.supervisor.problem and motor.strain < squeeze)
    assert rig.supervisor.reading is None or rig.supervisor.reading.temperature == 61
    rig.run(0.1)
    eased, motor.obstacle, motor.temperature = motor.goal, 9999, 56
    rig.run(0.3, index=2.0)
    assert motor.goal <= eased + 1
    motor.temperature = 45
    rig.until(lambda: motor.position > along(servo, 0.5), index=2.0)


def test_hobby_servos_start_where_the_last_run_left_them(bench):
    device = bench.plug(ServoArduino())
    rig = bench.hand("arduino", device.port)
    rig.until(lambda: device.motors[3].position > 1600, index=2.0)
    rig.supervisor.stop()
    rig.run(0.2)
    rig.hand.close()
    device.motors[3].goal = None  # the board lost power; the finger stayed
    rig = bench.hand("arduino", device.port)
    rig.until(lambda: device.motors[3].position < 1500, index=0.0)
    assert max(device.motors[3].leaps) < 0.35 * 700


HOBBY = ["arduino", "maestro"]


def gripping(bench, name):
    device, motor, servo = set_up(bench, name)
    rig = bench.hand(name, device.port)
    rig.until(lambda: motor.position > along(servo, 0.9), index=2.0)
    return device, motor, servo, rig


def reset(device):
    for motor in device.motors.values():
        motor.goal, motor.speed, motor.leaps = None, math.inf, []


@pytest.mark.parametrize("name", HOBBY)
def test_a_grip_is_on_the_disk_while_the_hand_still_moves(bench, name):
    device, motor, servo, rig = gripping(bench, name)
    wrist = iter(np.linspace(0, 1, 10**5))

    def saved():
        rig.supervisor.follow(["wrist_rotation"], [(0.06, [next(wrist)])], time.monotonic())
        return json.loads(pulses_file(device.port).read_text())[str(servo.id)] > along(servo, 0.85)

    rig.until(saved)
    assert motor.position > along(servo, 0.9)


@pytest.mark.parametrize("name", HOBBY)
@pytest.mark.parametrize("silent", [True, False])
def test_a_board_that_resets_gets_its_pulses_and_limits_back(bench, name, silent):
    device, motor, _, rig = gripping(bench, name)
    rig.supervisor.stop()
    rig.run(0.2)
    held = motor.goal
    if silent:
        device.fault = "mute"
        rig.until(lambda: not rig.connected())
    reset(device)
    device.fault = ""
    rig.until(lambda: motor.goal is not None and motor.speed < math.inf)
    assert motor.goal == pytest.approx(held, abs=1)
    assert max(motor.leaps) <= 1


@pytest.mark.parametrize("name", HOBBY)
@pytest.mark.parametrize("index", [0.0, 2.0])
def test_fingers_that_may_be_anywhere_are_taken_to_hold_something(bench, name, index):
    device, motor, servo = set_up(bench, name, remembered=False)
    motor.position = start = along(servo, 0.8)
    rig = bench.hand(name, device.port)
    rig.until(lambda: "taken to be holding" in rig.supervisor.problem)
    assert rig.angle() > 1
    rig.until(lambda: motor.goal is not None, index=index)
    assert (motor.goal > start) == (index > 0)


@pytest.mark.parametrize("name", HOBBY)
def test_a_release_powers_a_hand_that_was_left_open(bench, name):
    device, motor, servo = set_up(bench, name)
    rig = bench.hand(name, device.port)
    rig.until(rig.connected)
    rig.supervisor.release(time.monotonic())
    rig.until(lambda: motor.goal == servo.ends[0])


def test_sts_servos_behind_an_adapter_that_echoes(bench, tmp_path):
    device = bench.plug(Feetech({7: 3000}, series="sts", echo=True))
    text = "hand: feetech\nservos: [{id: 7, joints: index_mcp, ends: [3000, 2000], speed: 2000}]\n"
    wrong = bench.hand(
        "feetech", device.port, write_profile(tmp_path, text.replace("000", "00") + "series: scs")
    )
    wrong.until(lambda: "Set series: sts" in wrong.supervisor.problem)
    wrong.hand.close()
    rig = bench.hand("feetech", device.port, write_profile(tmp_path, text))
    rig.until(lambda: device.motors[7].position == 2000, index=2.0)


def test_dynamixel_is_capped_watched_and_started_again_after_a_brownout(bench):
    device = bench.plug(Dynamixel())
    rig = bench.hand("dynamixel", device.port)
    rig.until(lambda: device.motors[1].position > 2100 and device.tables[1][98], index=2.0)
    table = device.tables[1]
    assert (table[11], table[102] + 256 * table[103]) == (5, 350)
    device.restart(1)
    rig.until(lambda: device.motors[1].position > 2700, index=2.0)
    device.tables[1][98] = 255  # the bus watchdog has tripped
    rig.until(lambda: device.motors[1].position < 2100, index=0.0)
    device.motors[2].error = 0x80
    rig.until(lambda: "Servo 2 reports overload" in rig.supervisor.problem)


def test_a_missing_servo_is_named(bench):
    rig = bench.hand("dynamixel", bench.plug(Dynamixel(dict.fromkeys(range(9), 2048))).port)
    rig.until(lambda: "Servo 9 " in rig.supervisor.problem)
    assert "4000000 baud" in rig.supervisor.problem


def test_maestro_in_pololu_form_says_when_its_own_limit_is_in_the_way(bench, tmp_path):
    device = Maestro()
    device.motors[4].position = 1900
    bench.plug(device)
    text = "hand: maestro\ndevice: 12\n"
    text += "servos: [{id: 4, joints: index_mcp, ends: [1900, 2200], speed: 900}]"
    rig = bench.hand("maestro", device.port, write_profile(tmp_path, text))
    rig.until(lambda: "channel 4 stops short" in rig.supervisor.problem, index=2.0)
    assert device.heard.startswith(bytes.fromhex("AA 0C 10 04"))


def test_a_real_hand_needs_a_port():
    with pytest.raises(EmgError, match="--hand-port"):
        open_hand(HandSettings(hand="ability"))
