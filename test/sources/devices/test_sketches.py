"""What people's own sketches send, and what they are told about it."""

import itertools

import numpy as np
import pytest

from emg_prosthesis.sources.devices.serial import BAUDS
from emg_prosthesis.sources.devices.serial_text import LineSplitter, find_layout, is_text
from emg_prosthesis.sources.supervision.envelope_watch import EnvelopeWatch
from support.devices.base import until
from support.devices.bench import bench as bench
from support.devices.bench import complains, take
from support.devices.sensors import noise
from support.sketches import Sketch, envelope, raw, through_uart


def two(index):
    return f"{raw(index)},{raw(index, 1)}"


def opened(bench, sketches):
    """All at once, for most of the time goes in waiting."""
    return [bench.source("serial", port=bench.plug(sketch).port) for sketch in sketches]


def test_the_electrodes_and_the_rate_are_found(bench):
    cases = [
        (Sketch(lambda i: f"{i % 256},{two(i)}", 200), 200, [512, 512], "ch1"),
        (Sketch(lambda i: f"0 1000 {envelope(i)}", 200), 200, [60], "ch1, ch2"),
        (Sketch(lambda i: f"{envelope(i)}\r\nRelaxed", 50), 50, [60], ""),
        (Sketch(lambda i: f"0 {envelope(i)}", 50), 50, [0, 60], ""),
        (Sketch(lambda i: f"{envelope(i)}", 9.98), 10, [60], ""),
        (Sketch(two, 200, baud=230_400), 200, [512, 512], ""),
        (Sketch(two, 200, baud=921_600), 200, [512, 512], ""),
        (Sketch(two, 200, greeting="Keep still\r\n", start_seconds=5), 200, [512, 512], ""),
    ]
    sources = opened(bench, [case[0] for case in cases])
    for source, (_, rate, levels, left_out) in zip(sources, cases, strict=True):
        until(lambda source=source: source.read(0) or source.problem)
        assert source.problem == ""
        samples, _ = take(source, 5)
        assert source.info.rate == pytest.approx(rate, rel=0.1)
        assert source.info.rate >= 10
        np.testing.assert_allclose(samples.mean(axis=0), levels, atol=12)
        assert [left_out in note for note in source.notes] == [True] * bool(left_out)


def test_the_real_cause_is_named(bench):
    cases = {
        "9600 baud carries only": Sketch(two, 1000, baud=9600),
        "raw EMG, sampled too slowly": Sketch(lambda i: f"{raw(i) - 512}", 45),
        "too slow: it prints about 2": Sketch(lambda i: f"{envelope(i)}", 2),
        "is too slow: it prints about": Sketch(lambda i: f"{envelope(i)}", 2, baud=9600),
        "binary protocol": Sketch(lambda i: raw(i).to_bytes(2, "big"), 1000),
        "--baud": Sketch(two, 500, baud=3_000_000),
        "may still be starting": Sketch(two, 200, start_seconds=600),
    }
    for source, words in zip(opened(bench, cases.values()), cases, strict=True):
        complains(source, words)


def test_an_envelope_that_fills_the_baud_is_no_fault(bench):
    (source,) = opened(bench, [Sketch(lambda i: f"{envelope(i)},{envelope(i, 1)}", 900, 9600)])
    take(source, 5)
    assert source.problem == ""


@pytest.mark.parametrize(("top", "expected"), [(1023, False), (4095, True)])
def test_the_resting_level_is_judged_against_the_converters_range(top, expected):
    first = np.array([[4 * envelope(index)] for index in range(500)], dtype=float)
    assert EnvelopeWatch(1000, first, (0, top)).envelope is expected


def test_doctor_doubts_an_envelope_that_rests_high(cli, bench):
    board = bench.plug(Sketch(lambda i: f"{i},{round(615 + 9 * noise(i))}", 100))
    code, out, _ = cli("doctor", "--port", board.port)
    assert code == 1
    assert "high for an envelope. Contract" in out
    assert "Not taken for electrodes: ch1" in out


@pytest.mark.parametrize("form", ["{},{}\r\n", "{}\n", "flex:{} ext:{}\n"])
def test_garbage_at_a_wrong_baud_is_never_taken_for_samples(form):
    sent = "".join(form.format(raw(i), raw(i, 1)) for i in range(60)).encode()
    assert is_text(sent)
    for true, tried in itertools.permutations(BAUDS, 2):
        heard = through_uart(sent, true, tried)
        if heard != sent and is_text(heard):
            assert not find_layout(LineSplitter().feed(heard)), (true, tried)
