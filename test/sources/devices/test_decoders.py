import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.sources.devices.bitalino import BitalinoDecoder, is_intact
from emg_prosthesis.sources.devices.serial_frames import FrameDecoder
from emg_prosthesis.sources.devices.serial_text import (
    MAX_LINE,
    LineSplitter,
    TextDecoder,
    find_layout,
)
from support.devices.sensors import bitalino_frame, counting, sample_frame

BITALINO_VECTORS = ["00 88 50", "2C 01 88 5A", "C0 FF 2C 01 88 5D", "10 C0 FF 2C 01 88 56"]
SAMPLES = [counting(index) for index in range(100)]
TEXT = b"".join(b"%d,%d\r\n" % tuple(sample) for sample in SAMPLES)
FRAMES = b"".join(sample_frame(SAMPLES[at : at + 5], at) for at in range(0, 100, 5))
BITALINO = b"".join(bitalino_frame(sample, index % 16) for index, sample in enumerate(SAMPLES))


def text_decoder(text=TEXT):
    return TextDecoder(find_layout(LineSplitter().feed(text)), LineSplitter())


DECODERS = {
    "text": (text_decoder, TEXT),
    "frames": (FrameDecoder, FRAMES),
    "bitalino": (lambda: BitalinoDecoder(2), BITALINO),
}


def decode(decoder, data, size):
    blocks = [b for at in range(0, len(data), size) for b in decoder.feed(data[at : at + size])]
    return np.concatenate([block.samples for block in blocks]), sum(b.lost for b in blocks)


@pytest.mark.parametrize(
    ("start", "line", "channels", "values"),
    [
        ("2\r\n", "512\r\n", ("ch1",), [512]),
        ("00\n", "512,300\n", ("ch1", "ch2"), [512, 300]),
        ("EMG v1.2 ready\nRate: 1000\n", "512 300 \r\n", ("ch1", "ch2"), [512, 300]),
        ("\xff\0", "-1.5\t2e-3\r", ("ch1", "ch2"), [-1.5, 0.002]),
        ("", "512; 300;\n", ("ch1", "ch2"), [512, 300]),
        ("flex,ext\n", "512, 300\n", ("flex", "ext"), [512, 300]),
        ("flex:,ext:\n", "512,300\n", ("flex", "ext"), [512, 300]),
        ("ex:1,ext:2\n", "flex:512,ext:300\n", ("flex", "ext"), [512, 300]),
        ("", "Sensor 1: 512\tSensor 2: 300\n", ("Sensor 1", "Sensor 2"), [512, 300]),
        ("", "EMG = 1.25 V\n", ("EMG",), [1.25]),
        (">flex:512\n", ">ext:300\n>flex:512\n", ("ext", "flex"), [300, 512]),
    ],
)
def test_whatever_a_sketch_prints(start, line, channels, values):
    text = (start + line * 10).encode("latin-1")
    assert find_layout(LineSplitter().feed(text)).channels == channels
    assert decode(text_decoder(text), text, 7)[0][-8:].tolist() == [values] * 8


@pytest.mark.parametrize("line", ["nan,1", "ovf,1", "1", "1,2,3", "1e999,1", "1\0,2", "9" * 9000])
def test_an_odd_line_is_one_lost_sample(line):
    samples, lost = decode(text_decoder(), f"1,2\n{line}\n3,4\n".encode(), 100)
    assert (samples.tolist(), lost) == ([[1, 2], [3, 4]], 1)


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_bitalino_vendor_frames(count):
    values, frame = [512, 300, 1023, 1][:count], bytes.fromhex(BITALINO_VECTORS[count - 1])
    assert bitalino_frame(values, 5, digital=8) == frame
    assert is_intact(frame)
    later = b"".join(bitalino_frame([0] * count, sequence) for sequence in range(6, 10))
    samples, _ = decode(BitalinoDecoder(count), frame + later, 1)
    assert samples[0].tolist() == values


@pytest.mark.parametrize(("name", "size", "lost"), [("frames", 31, 5), ("bitalino", 4, 1)])
def test_missing_frames_are_counted(name, size, lost):
    make, data = DECODERS[name]
    samples, counted = decode(make(), data[: 7 * size] + data[8 * size :], 50)
    assert (len(samples), counted) == (100 - lost, lost)


@pytest.mark.parametrize("name", DECODERS)
@given(size=st.integers(1, 300))
def test_any_chunking_gives_the_same_samples(name, size):
    make, data = DECODERS[name]
    samples, lost = decode(make(), data, size)
    assert (samples.tolist(), lost) == (SAMPLES, 0)


@pytest.mark.parametrize("name", DECODERS)
@given(junk=st.binary(max_size=400), cut=st.integers(0, 99), size=st.integers(1, 300))
def test_resynchronises_after_junk_and_a_torn_frame(name, junk, cut, size):
    make, data = DECODERS[name]
    samples, _ = decode(make(), data[:cut] + junk + data, size)
    assert np.isfinite(samples).all()
    assert samples[-90:].tolist() == SAMPLES[-90:]


@given(st.binary(min_size=1, max_size=8))
def test_memory_is_bounded(pattern):
    splitter, bitalino = LineSplitter(), BitalinoDecoder(4)
    for _ in range(3):
        find_layout(splitter.feed(pattern * 1000))
        bitalino.feed(pattern * 100)
    assert len(splitter.pending) <= MAX_LINE + 1
    assert len(bitalino.pending) < 35
