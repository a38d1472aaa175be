"""A sketch's lines mean the same on a serial port and in a saved log."""

import contextlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.formats.table.stream_columns import stream_channels
from emg_prosthesis.sources.devices.serial_text import LineSplitter, TextDecoder, find_layout
from support.tables import noise, read_text

X = (noise(200) + 512).astype(int)


def live(text):
    layout = find_layout(LineSplitter().feed(text.encode()))
    blocks = TextDecoder(layout, LineSplitter()).feed(text.encode())
    samples = np.concatenate([block.samples for block in blocks])
    names, usual = stream_channels(layout.printout.names, samples)
    return samples[:, usual], [names[i] for i in usual], sum(block.lost for block in blocks)


@pytest.mark.parametrize(
    ("form", "names"),
    [
        ("[{a}, {b}]", None),
        ("<{a},{b}>", None),
        ("b'{a},{b}\\r\\n'", None),
        ("EMG,{a},{b}", ["EMG1", "EMG2"]),
        ("$D,{a},{b}", ["D1", "D2"]),
        ("EMG: [{a}, {b}]", ["EMG1", "EMG2"]),
        ("A0 {a} A1 {b}", ["A0", "A1"]),
        ("EMG,{a},{b}\nIMU,0.{b},-0.{a},9.{a}", ["EMG1", "EMG2"]),
        (">a:{a}\n>b:{b}", ["a", "b"]),
        (">a:{ms}:{a}§mV|g\n>b:{ms}:{b}", ["a", "b"]),
        ('{{"t":{ms},"emg":[{a},{b}],"ok":true}}', ["emg1", "emg2"]),
        ('{{"a": {a}, "b": {b}, "acc": {{"x": 0.{a}, "y": 0.{b}, "z": 9.{a}}}}}', ["a", "b"]),
        ("{a},{b}\nHand relaxed", None),
        ("{a},{b}\nEMG1 active", None),
        (">a:{a}\n>b:{b}\n>hand:{ms}:Is open|t", ["a", "b"]),
        ("{a} {b} {state}", None),
        ("flex: {a} ext: {b} State: {state}", ["flex", "ext"]),
        ("{count},{a},{b}", None),
        ("{ms},{a},{b}", None),
        ("0 1023 {a} {b}", None),
        ("Min:0,a:{a},b:{b},Max:1023", ["a", "b"]),
    ],
)
def test_a_port_and_a_log_give_the_same(tmp_path, form, names):
    text = "".join(
        form.format(a=a, b=b, ms=5 * i, count=i % 16, state=["OPEN", "SHUT"][i // 100]) + "\r\n"
        for i, (a, b) in enumerate(X)
    )
    samples, found, lost = live(text)
    recording = read_text(tmp_path, text, rate=200)
    assert samples.tolist() == recording.samples.tolist() == X.tolist()
    assert (lost, recording.breaks) == (0, ())
    assert recording.gestures == (("open", "shut") if "state" in form else ())
    if names:
        assert found == list(recording.channels) == names


def test_a_table_with_a_row_for_each_channel_in_turn(tmp_path):
    rows = (f"{i / 200},ch1,{a}\n{i / 200},ch2,{b}\n" for i, (a, b) in enumerate(X))
    recording = read_text(tmp_path, "time,channel,value\n" + "".join(rows))
    assert (recording.rate, recording.samples.tolist()) == (200, X.tolist())


WORDS = [*"1-.,:;|[]{}\"'<>= \t\n§", "512", "EMG", "imu", "a", "nan", '{"a":', "b'", "é", "1e9"]


@settings(max_examples=200)
@given(st.lists(st.sampled_from(WORDS), min_size=1, max_size=14))
def test_any_line_is_read_or_passed_over(tmp_path, words):
    text = ("".join(words) + "\n") * 20
    if find_layout(LineSplitter().feed(text.encode())):
        assert np.isfinite(live(text)[0]).all()
    with contextlib.suppress(EmgError):
        assert np.isfinite(read_text(tmp_path, text, rate=200).samples).all()
