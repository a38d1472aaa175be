"""The serial and bitalino sources, through pyserial, against emulators."""

import numpy as np
import pytest

from emg_prosthesis.bringup.recognition import recognise
from emg_prosthesis.errors import EmgError
from emg_prosthesis.sources import SourceSettings, open_source
from support.devices.base import Device, until
from support.devices.bench import bench as bench
from support.devices.bench import complains, take
from support.devices.sensors import (
    Bitalino,
    ChordsBoard,
    FramedBoard,
    TextBoard,
    counting,
    noise,
    resting,
)


def assert_consecutive(samples):
    assert set(np.diff(samples[:, 0])) <= {1, -700}


def test_text_finds_its_channels_and_rate_and_drops_millis(bench):
    board = bench.plug(TextBoard(resting, 250, "t:{millis} flex:{} ext:{}"))
    source = bench.source("serial", port=board.port)
    samples, _ = take(source, 100)
    assert (source.info.rate, source.info.channels) == (pytest.approx(250, 0.1), ("flex", "ext"))
    assert (source.info.envelope, source.problem) == (False, "")
    sent = [resting(index) for index in range(board.index)]
    assert any(sent[at : at + len(samples)] == samples.tolist() for at in range(len(sent)))


def test_frames_are_recognised_at_their_own_baud(bench):
    source = bench.source(
        "serial", port=bench.plug(FramedBoard(counting, 2000)).port, channels="2,ch1"
    )
    samples, lost = take(source, 300)
    assert (source.info.rate, source.info.channels) == (2000, ("ch2", "ch1"))
    assert (source.info.clip, lost) == ((0, 1023), 0)
    assert_consecutive(samples[:, ::-1])


def test_the_chords_firmware_is_started_read_and_stopped(bench):
    board = bench.plug(ChordsBoard())
    source = bench.source("chords", port=board.port)
    samples, lost = take(source, 100)
    assert (source.info.rate, source.info.channels, lost) == (500, ("ch1", "ch2"), 0)
    assert_consecutive(samples)
    board.dropped = (7, 8)
    until(lambda: take(source, 1)[1] in (2, 4))
    source.close()
    until(lambda: not board.streaming)
    board.streaming = True  # as it is after its reader was killed
    assert recognise(board.port).name == "chords"


def test_a_20_hz_envelope_is_recognised(bench):
    board = bench.plug(TextBoard(lambda index: [round(300 + 3 * noise(index))], 20, "{}"))
    source = bench.source("serial", port=board.port, fallback_rate=20.0)
    take(source, 2)
    assert (source.info.rate, source.info.envelope, source.problem) == (20, True, "")


def test_a_baud_that_cannot_carry_the_rate_names_one_that_can(bench):
    board = bench.plug(TextBoard(rate=106, baud=9600))
    source = bench.source("serial", port=board.port, rate=1000.0)
    assert "Use Serial.begin(115200) for 1000" in complains(source, "9600 baud carries only")


def test_a_rate_other_than_the_one_set_is_used_and_reported(bench):
    source = bench.source("serial", port=bench.plug(TextBoard(rate=500)).port, rate=1000.0)
    complains(source, "samples a second, not the 1000")
    assert source.info.rate == pytest.approx(500, 0.1)


@pytest.mark.parametrize(("name", "kind"), [("serial", FramedBoard), ("bitalino", Bitalino)])
def test_names_each_fault_and_recovers_with_a_gap(bench, name, kind):
    board = bench.plug(kind(counting))
    source = bench.source(name, port=board.port)
    take(source, 1)
    for board.fault, words in (("mute", "silent"), ("garbage", "garbage")):
        complains(source, words)
        board.fault = ""
        assert take(source, 50)[1] > 0
    board.unplug()
    assert "brltty" in complains(source, "There is no port")
    board.plug()
    assert take(source, 1)[1] > 0
    assert source.problem == ""


def test_wrong_settings_say_what_to_change(bench):
    silent = bench.source("serial", port=bench.plug(Device()).port)
    mute = bench.source("bitalino", port=bench.plug(Device()).port)
    wordy = bench.source("serial", port=bench.plug(TextBoard(line="muscle on", rate=20)).port)
    noisy = bench.source("serial", port=bench.plug(TextBoard()).port, baud=9600)
    named = bench.source("serial", port=bench.plug(FramedBoard()).port, channels="7")
    complains(silent, "open but silent")
    complains(mute, "No BITalino answers")
    complains(wordy, "muscle on' but no stream of numbers")
    complains(noisy, "nothing readable at 9600 baud")
    complains(named, "no channel 7. Give --channels from 1 to 2")


def test_bitalino_starts_the_chosen_inputs_and_stops_on_closing(bench):
    board = bench.plug(Bitalino(lambda index: [505, 0, 0, 0, 0, 1023]))
    source = bench.source("bitalino", port=board.port, channels="A6,1")
    samples, _ = take(source, 20)
    assert (source.info.rate, source.info.channels) == (1000, ("A6", "A1"))
    assert samples[-1].tolist() == [source.info.clip[1], 505]
    source.close()
    assert board.heard.startswith(b"\xff\x07\xc3\x85")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"source": "serial"}, "--port"),
        ({"source": "bitalino", "port": "x", "channels": "1,2,3,4,5"}, "only four"),
        ({"source": "bitalino", "port": "x", "rate": 500.0}, "1000 Hz only"),
    ],
)
def test_refuses_at_the_start(settings, words):
    with pytest.raises(EmgError, match=words):
        open_source(SourceSettings(**settings))
