"""Drivers and emulators are each held to the vendors' example packets."""

import pytest

from emg_prosthesis.hands.drivers import ability, feetech, inspire, maestro
from emg_prosthesis.hands.drivers import dynamixel_packets as dynamixel
from emg_prosthesis.wire.frames import TARGETS, firmware_frame
from support.devices.base import crc16
from support.devices.hands import AbilityHand, Dynamixel, Feetech, InspireHand, Maestro

h = bytes.fromhex
STS_GOAL = "00 08 00 00 E8 03"
STS_SYNC = f"FF FF FE 20 83 2A 06 01 {STS_GOAL} 02 {STS_GOAL} 03 {STS_GOAL} 04 {STS_GOAL} 58"
SCS_SYNC = "FF FF FE 12 83 2A 06 01 03 32 00 00 03 E8 02 00 CC 00 00 03 E8 62"
DXL_SYNC_WRITE = "FF FF FD 00 FE 11 00 83 74 00 04 00 01 96 00 00 00 02 AA 00 00 00 82 87"
DXL_SYNC_READ = "FF FF FD 00 FE 09 00 82 84 00 04 00 01 02 CE FA"
DXL_POSITION = "FF FF FD 00 01 08 00 55 00 A6 00 00 00 8C C0"
INSPIRE_ANGLES = "64 00 64 00 64 00 64 00 E8 03 00 00"
INSPIRE_ASK, INSPIRE_SET = "EB 90 01 04 11 0A 06 0C 32", f"EB 90 01 0F 12 CE 05 {INSPIRE_ANGLES} 70"
INSPIRE_REPLY = h(f"90 EB 01 0F 11 0A 06 {INSPIRE_ANGLES} AC")
ABILITY_30 = "7E 50 10 99 19 99 19 99 19 99 19 99 19 67 E6 D9 7E"
ABILITY_STUFFED = "7E 50 12 7D 5E 20 7D 5D 20 00 00 00 00 00 00 00 00 63 7E"
ABILITY_REPLY = h("12" + "99 19 00 00" * 5 + "67 E6" + "00" * 15 + "27")


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        (maestro.command(0x84, 2, value=6000), "84 02 70 2E"),
        (maestro.command(0x84, 2, value=6000, device=12), "AA 0C 04 02 70 2E"),
        (maestro.command(0x84, 2, value=6000, crc=True), "84 02 70 2E 18"),
        (maestro.command(maestro.SET_SPEED, 5, value=140), "87 05 0C 01"),
        (feetech.packet(1, 1), "FF FF 01 02 01 FB"),
        (feetech.packet(1, feetech.READ, bytes([feetech.POSITION, 2])), "FF FF 01 04 02 38 02 BE"),
        (feetech.packet(1, 3, bytes([feetech.TORQUE, 1])), "FF FF 01 04 03 28 01 CE"),
        (feetech.sync_write(feetech.GOAL, dict.fromkeys((1, 2, 3, 4), h(STS_GOAL))), STS_SYNC),
        (dynamixel.packet(1, 1), "FF FF FD 00 01 03 00 01 19 4E"),
        (dynamixel.sync_read(132, 4, [1, 2]), DXL_SYNC_READ),
        (dynamixel.sync_write(116, {1: h("96000000"), 2: h("AA000000")}), DXL_SYNC_WRITE),
        (
            dynamixel.packet(1, 3, h("74 00 FF FF FD 00")),
            "FF FF FD 00 01 0A 00 03 74 00 FF FF FD FD 00 21 E7",
        ),
        (ability.frame(0x50, 0x10, [0] * 6), "7E 50 10" + "00" * 12 + "A0 7E"),
        (ability.frame(0x50, 0x10, [30] * 5 + [-30]), ABILITY_30),
        (ability.frame(0x50, ability.POSITION, [38.08, 38.075, 0, 0, 0, 0]), ABILITY_STUFFED),
        (ability.frame(0x50, ability.READ_ONLY), "7E 50 A2 0E 7E"),
        (inspire.packet(1, inspire.READ, inspire.ANGLE, b"\x0c"), INSPIRE_ASK),
        (inspire.packet(1, inspire.WRITE, inspire.TARGET, h(INSPIRE_ANGLES)), INSPIRE_SET),
        (firmware_frame(TARGETS, b"")[-2:], f"{crc16(h('A5 54 00'), 0x1021):04x}"),
    ],
)
def test_drivers_send(sent, expected):
    assert sent == h(expected)


def test_drivers_hear():
    assert maestro.reply_listener(1)(h("70 17 20 00")).tolist() == [6000, 1 << 5]
    assert maestro.ERRORS[5] == "timeout"
    reply = h("FF FF 01 04 00 18 05 DD")
    assert feetech.FeetechDeframer().feed(reply) == [reply]
    assert dynamixel.status_listener([1], 4, {})(h(DXL_POSITION)) == {1: (0, h("A6 00 00 00"))}
    assert ability.AbilityDeframer().feed(b"\0\x7e" + ABILITY_REPLY + b"\x7e") == [ABILITY_REPLY]


def test_inspire_driver_and_emulator():
    assert inspire.InspireDeframer().feed(h(INSPIRE_ASK) + INSPIRE_REPLY) == [INSPIRE_REPLY]
    device = InspireHand()
    assert device.receive(h(INSPIRE_SET)) == h("90 EB 01 04 12 CE 05 01 EB")
    for motor in device.motors.values():
        motor.position = motor.goal
    assert device.receive(h(INSPIRE_ASK)) == INSPIRE_REPLY


def test_the_emulators_checksums_have_the_published_check_values():
    assert crc16(b"123456789", 0x8005) == 0xFEE8
    assert crc16(b"123456789", 0x1021) == 0x31C3


@pytest.mark.parametrize("command", ["84 02 70 2E", "AA 0C 04 02 70 2E"])
def test_maestro_emulator(command):
    device = Maestro()
    assert device.receive(h(command + "87 05 0C 01 90 02 A1")) == h("70 17 00 00")
    assert (device.motors[2].goal, device.motors[5].speed) == (1500, 3500)


def test_feetech_emulator():
    sts = Feetech(dict.fromkeys((1, 2, 3, 4), 1304), series="sts")
    assert sts.receive(h("FF FF 01 04 02 38 02 BE")) == h("FF FF 01 04 00 18 05 DD")
    sts.receive(h(STS_SYNC))
    assert {(motor.goal, motor.speed) for motor in sts.motors.values()} == {(2048, 1000)}
    scs = Feetech()
    scs.receive(h(SCS_SYNC))
    assert (scs.motors[1].goal, scs.motors[2].goal, scs.motors[2].speed) == (818, 204, 1000)


def test_dynamixel_emulator():
    device = Dynamixel({1: 166, 2: 0})
    assert device.receive(h(DXL_SYNC_READ)).startswith(h(DXL_POSITION))
    device.receive(h(DXL_SYNC_WRITE))
    assert (device.tables[1][116], device.tables[2][116]) == (150, 170)


def test_ability_emulator():
    device = AbilityHand()
    device.receive(h(ABILITY_30))
    for motor in device.motors.values():
        motor.position = round(motor.goal)
    assert device.receive(h(ABILITY_STUFFED)) == b"\x7e" + ABILITY_REPLY + b"\x7e"
    assert device.motors[0].goal == pytest.approx(0x207E * 150 / 32767)
