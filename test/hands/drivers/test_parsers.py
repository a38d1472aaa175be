import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.hands.drivers import ability, dynamixel_packets, feetech, maestro
from emg_prosthesis.wire.frames import PULSES, FirmwareDeframer, firmware_frame

ABILITY_REPLY = bytes([0x12, 0x7E, 0x7D, *[0] * 35, 0xF3])
FRAMES = {
    FirmwareDeframer: firmware_frame(PULSES, b"\xa5P" * 8),
    feetech.FeetechDeframer: feetech.packet(1, 0, b"\xff\xff\x01\x02"),
    dynamixel_packets.DynamixelDeframer: dynamixel_packets.packet(1, 0x55, b"\0\xff\xff\xfd\0"),
    ability.AbilityDeframer: b"\x7e\x12\x7d\x5e\x7d\x5d" + ABILITY_REPLY[3:] + b"\x7e",
}
HEADERS = [b"\xa5P", b"\xff\xff", b"\xff\xff\xfd\0", b"\x7e", b"\x7d"]
JUNK = st.lists(st.binary(max_size=30) | st.sampled_from(HEADERS), max_size=20).map(b"".join)


def feed(deframer, data, size):
    frames = []
    for at in range(0, len(data), size):
        frames += deframer.feed(data[at : at + size])
        assert len(deframer.pending) < 1040
    return frames


@pytest.mark.parametrize("kind", FRAMES)
@given(junk=JUNK, cut=st.integers(0, 40), size=st.integers(1, 200))
def test_resynchronises_with_bounded_memory(kind, junk, cut, size):
    frame = FRAMES[kind]
    expected = ABILITY_REPLY if kind is ability.AbilityDeframer else frame
    frames = feed(kind(), frame[:cut] + junk + frame * 100, size)
    assert frames[-70:] == [expected] * 70


@pytest.mark.parametrize("kind", FRAMES)
def test_no_frame_with_a_flipped_bit_is_accepted(kind):
    frame = FRAMES[kind]
    for bit in range(8, 8 * len(frame) - 8):
        broken = (int.from_bytes(frame, "big") ^ 1 << bit).to_bytes(len(frame), "big")
        assert kind().feed(broken) == []


def test_an_endless_ability_frame_takes_no_memory():
    assert feed(ability.AbilityDeframer(), b"\x7e" + bytes(50_000), 999) == []


@given(st.lists(st.binary(max_size=9), max_size=6))
def test_maestro_hears_only_possible_pulses(reads):
    hear = maestro.reply_listener(2)
    for data in reads:
        words = hear(data)
        assert words is None or all(word == 0 or 256 <= word <= 16320 for word in words[:2])


@given(st.lists(st.sampled_from([0xFF, 0xFD, 0]), max_size=12).map(bytes))
def test_dynamixel_stuffing_is_undone(data):
    hear = dynamixel_packets.status_listener([3], len(data), {})
    assert hear(dynamixel_packets.packet(3, 0x55, b"\0" + data)) == {3: (0, data)}
