"""What real servos do beyond their packets: stored settings, protections, and time on the wire."""

import struct
import time
from contextlib import closing

import numpy as np
import pytest
import yaml

from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.wire.port import Port
from support.devices.bench import bench as bench
from support.devices.hands import AbilityHand, Dynamixel, Feetech, InspireHand

INDEX = ["index_mcp", "index_pip", "index_dip"]


def profile(bench, hand, ids=(1,), ends=(400, 800), speed=500, **options):
    servos = [{"id": n, "joints": INDEX, "ends": list(ends), "speed": speed} for n in ids]
    path = bench.folder / "hand.yaml"
    path.write_text(yaml.safe_dump({"hand": hand, "servos": servos, **options}))
    return path


def drive(bench, hand, device, **options):
    return bench.hand(hand, device.port, profile(bench, hand, list(device.motors), **options))


def dynamixels(bench, count, baud):
    device = Dynamixel(dict.fromkeys(range(count), 400))
    device.wire_baud = baud
    return bench.plug(device)


@pytest.mark.parametrize("count", [8, 16])
def test_dynamixels_at_their_factory_baud_connect_and_close(bench, count):
    device = dynamixels(bench, count, 57_600)
    rig = drive(bench, "dynamixel", device, current_limit=350)
    rig.until(lambda: all(motor.position == 800 for motor in device.motors.values()), index=2.0)
    device.motors[count - 1].temperature = 70
    rig.until(lambda: "Too hot" in rig.supervisor.problem)


def test_an_exchange_with_sixteen_servos_fits_the_factory_baud(bench):
    """By the bytes that cross the wire, which no load on this computer changes."""
    device, kind = bench.plug(Dynamixel()), bus_of("dynamixel")
    with closing(Port(device.port, 57_600)) as port:
        bus = kind(port, kind.load_profile("leap"))
        for _ in range(2):
            before, heard = port.wire_seconds, len(device.heard)
            bus.exchange(np.full(16, 2048.0))
        assert len(device.heard) - heard > 16 * 5
        assert port.wire_seconds - before < 0.1


def test_a_baud_that_is_too_slow_is_blamed_and_not_a_servo(bench):
    device = dynamixels(bench, 4, 9600)
    rig = drive(bench, "dynamixel", device, baud=9600)
    rig.until(lambda: rig.supervisor.problem or rig.connected(), index=2.0)
    assert "9600 baud is too slow" in rig.supervisor.problem
    assert all(motor.goal is None for motor in device.motors.values())


def test_feetech_servos_at_their_lowest_baud(bench):
    device = Feetech(dict.fromkeys(range(1, 9), 400))
    device.wire_baud = 38_400
    rig = drive(bench, "feetech", bench.plug(device), series="scs", baud=38_400)
    rig.until(lambda: device.motors[8].position == 800, index=2.0)


def test_a_time_based_dynamixel_gets_a_speed_limit_and_keeps_its_direction(bench):
    device = bench.plug(Dynamixel({1: 400}))
    device.tables[1][10] = 0x05
    drive(bench, "dynamixel", device).until(lambda: device.motors[1].position > 450, index=2.0)
    assert device.tables[1][10] == 0x01
    assert device.motors[1].speed == pytest.approx(650, rel=0.02)


def test_a_current_cap_that_a_dynamixel_would_ignore_powers_nothing(bench):
    device = bench.plug(Dynamixel({1: 400}))
    rig = drive(bench, "dynamixel", device, current_limit=2000)
    rig.until(lambda: rig.supervisor.problem or device.motors[1].goal, index=2.0)
    assert "allows a current of only 1800" in rig.supervisor.problem


def test_a_lost_current_cap_is_noticed_before_power_and_after(bench):
    device = bench.plug(Dynamixel({1: 400}))
    write, table = device.write, device.tables[1]
    device.write = lambda number, address, data: address == 102 or write(number, address, data)
    rig = drive(bench, "dynamixel", device, current_limit=350)
    rig.until(lambda: rig.supervisor.problem or table[64], index=2.0)
    assert not table[64]
    device.write = write
    rig.until(lambda: table[64], index=2.0)
    table[102:104] = struct.pack("<H", 1800)
    rig.until(lambda: table[102:104] == struct.pack("<H", 350), index=0.0)


@pytest.mark.parametrize(
    ("series", "address", "value"), [("sts", 33, b"\1"), ("hls", 33, b"\2"), ("scs", 9, bytes(4))]
)
def test_a_feetech_servo_left_in_wheel_mode_is_never_driven(bench, series, address, value):
    device = bench.plug(Feetech({1: 400}, series))
    device.tables[1][address : address + len(value)] = value
    rig = drive(bench, "feetech", device, series=series)
    rig.until(lambda: rig.supervisor.problem or device.motors[1].goal, index=2.0)
    assert "Servo 1 is not in position mode" in rig.supervisor.problem
    assert device.motors[1].goal is None


@pytest.mark.parametrize(("series", "version"), [("hls", 10), ("scs", 77)])
def test_a_feetech_servo_of_another_series_is_told_from_an_sts(bench, series, version):
    device = bench.plug(Feetech({1: 400}, series))
    device.tables[1][3] = version
    rig = drive(bench, "feetech", device)
    rig.until(lambda: rig.supervisor.problem or rig.connected())
    assert f"Set series: {series}" in rig.supervisor.problem


@pytest.mark.parametrize(("series", "phase"), [("sts", 0x08), ("sts", 0x0C), ("hls", 0x04)])
def test_a_feetech_speed_limit_is_in_the_servos_own_unit(bench, series, phase):
    device = bench.plug(Feetech({1: 400}, series))
    device.tables[1][18] = phase
    drive(bench, "feetech", device, series=series).until(lambda: device.motors[1].goal, index=2.0)
    assert device.motors[1].speed == 650


def test_ends_beyond_a_feetech_servos_own_limits_are_named(bench):
    rig = drive(bench, "feetech", bench.plug(Feetech({1: 400})), series="scs", ends=(400, 1020))
    rig.until(rig.connected)
    assert "turns only from 20 to 1003" in rig.supervisor.problem


def test_a_feetech_grip_outlasts_the_overload_protection(bench):
    device = bench.plug(Feetech({1: 400}))
    motor = device.motors[1]
    motor.obstacle = 450
    rig = drive(bench, "feetech", device, series="scs", load_limit=1000)
    rig.until(lambda: device.load(1) > 800, index=2.0)
    since = time.monotonic()
    rig.until(lambda: motor.error or device.calm_at[1] > since + 2.2, index=2.0)
    assert not motor.error
    rig.until(lambda: 500 < device.load(1) <= 800, index=2.0)
    motor.error = 0x20
    rig.until(lambda: "has cut its torque" in rig.supervisor.problem)
    motor.error = 0
    rig.until(lambda: motor.position == 400, index=0.0)


def test_the_ability_hands_thumb_is_smoothed_once_it_is_driven(bench):
    device = bench.plug(AbilityHand())
    rig = bench.hand("ability", device.port)
    rig.until(rig.connected)
    assert not device.taken_over
    rig.until(lambda: device.motors[0].position > 30, index=2.0)
    assert device.upsampling


def test_the_inspire_hand_is_given_its_limits_names_a_fault_and_still_opens(bench):
    device = bench.plug(InspireHand())
    rig, motor = bench.hand("inspire", device.port), device.motors[3]
    rig.until(lambda: motor.position > 300, index=2.0)
    assert (device.word(1498, 3), device.word(1522, 3)) == (100, 500)
    motor.error = 0x05
    rig.until(lambda: "index finger reports a stall and too much current" in rig.supervisor.problem)
    rig.run(0.2, index=2.0)
    assert motor.error
    rig.until(lambda: motor.position == 0 and not rig.supervisor.problem, index=0.0)
    motor.error = 0x02
    rig.until(lambda: "Too hot: index_mcp" in rig.supervisor.problem)


@pytest.mark.parametrize("strength", [0.5, 1.0])
def test_the_inspire_hand_crawls_from_the_first_touch_to_the_force_that_is_meant(bench, strength):
    device = bench.plug(InspireHand())
    rig, motor = bench.hand("inspire", device.port), device.motors[3]
    motor.obstacle, rig.strength = 200, strength
    rig.until(lambda: (device.word(1498, 3), device.word(1522, 3)) == (500 * strength, 25), 2.0)
    rig.until(lambda: rig.connected() and rig.supervisor.reading.effort.max() > 0.7 * strength, 2.0)
    rig.until(lambda: motor.position < 100, index=0.0)
    assert (device.word(1498, 3), motor.speed) == (500, pytest.approx(1170, abs=2))


def test_inspire_motors_outside_the_profile_are_left_alone(bench):
    device = bench.plug(InspireHand())
    rig = bench.hand("inspire", device.port, profile(bench, "inspire", [3], (1000, 0)))
    rig.until(lambda: device.motors[3].position > 50, index=2.0)
    assert (device.motors[2].goal, device.word(1498, 2), device.word(1522, 2)) == (None, 1000, 1000)
