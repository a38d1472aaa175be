import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from emg_prosthesis.recordings.checks.encodings import lost_sign_bits, turns_in
from emg_prosthesis.recordings.checks.other_signals import copied, held_axes, slow_axes
from support.tables import noise, notes, read_text, table

COUNT = np.arange(2000)
EFFORT = np.where(COUNT // 500 % 2, 1, 0.1)[:, None]
RAW = (noise(2000, 3) * EFFORT).round(2)
ENVELOPES = (100 + 300 * np.sin(COUNT[:, None] / [150, 190, 230]) ** 2 + RAW / 50).round()
AXES = (np.sin(COUNT[:, None] / [90, 70, 50]) * 900 + [0, 0, 16000] + noise(2000, 3) / 10).round()
STILL_AXES = (noise(2000, 3) / 5 + [-200, 40, 16000]).round()


def held(samples, rows):
    return samples[COUNT // rows * rows]


def channels(folder, *columns, header="", **options):
    text = table(*np.column_stack(columns).T, header=header)
    return read_text(folder, text, rate=500, **options).channels


@pytest.mark.parametrize(
    "copy", [np.abs(RAW), RAW * (EFFORT == 1), RAW.clip(0), RAW[:, ::-1] * 0.01 + 2]
)
def test_derived_copies_are_known_by_their_values(tmp_path, copy):
    assert channels(tmp_path, RAW, copy) == ("ch1", "ch2", "ch3")
    assert len(channels(tmp_path, copy, RAW, channels="1-6")) == 6


@pytest.mark.parametrize(
    ("header", "kept"),
    [
        ("EMG1,EMG1_rms,EMG2_rms", "EMG1 EMG2_rms"),
        ("raw,filtered,envelope", "raw"),
        ("flexorRaw,flexorEnv,extensor", "flexorRaw extensor"),
        ("env1,env2,env3", "env1 env2 env3"),
    ],
)
def test_derived_copies_are_known_by_their_names(tmp_path, header, kept):
    assert channels(tmp_path, RAW, header=header) == tuple(kept.split())


@pytest.mark.parametrize("emg", [RAW, ENVELOPES])
@pytest.mark.parametrize("axes", [held(AXES, 2), held(AXES, 10), held(STILL_AXES, 4)])
def test_a_motion_sensor_that_is_read_more_slowly(tmp_path, emg, axes):
    assert channels(tmp_path, emg, axes) == ("ch1", "ch2", "ch3")


@pytest.mark.parametrize("emg", [RAW, RAW + 512, ENVELOPES])
def test_electrodes_that_are_read_more_slowly_stay(tmp_path, emg):
    assert len(channels(tmp_path, held(emg, 4), AXES)) == 6


def test_advice_keeps_every_electrode():
    drifting = RAW / 10 - 8000 + COUNT[:, None]
    assert slow_axes(np.c_[ENVELOPES, RAW[:, 0], AXES, AXES[:, :1], -AXES[:, :2]]) == [
        *range(4, 10)
    ]
    assert slow_axes(np.c_[RAW, drifting]) == []


@pytest.mark.parametrize("bits", [8, 12, 16])
def test_signed_numbers_that_lost_their_sign(tmp_path, bits):
    signed = (RAW * 2**bits / 600).round().clip(-(2 ** (bits - 1)), 2 ** (bits - 1) - 1)
    text = table(*(signed % 2**bits).T)
    assert read_text(tmp_path, text, rate=200).samples.tolist() == signed.tolist()
    assert read_text(tmp_path, text, rate=200, layout="samples").samples.min() == 0
    for gain in (1, 3, 10, 50):
        assert not lost_sign_bits((gain * signed + 2 ** (bits - 1)).clip(0, 2**bits - 1))


@pytest.mark.parametrize(
    "signal", [ENVELOPES, ENVELOPES[:, :2], RAW[:, :2] * [1, 6] + 512, RAW * [1, 1.6, 1]]
)
def test_channels_that_take_turns(tmp_path, signal):
    text, layout = table(signal.ravel()), f"turns:{signal.shape[1]}"
    with pytest.raises(EmgError, match=f"--layout {layout}"):
        read_text(tmp_path, text, rate=500)
    assert read_text(tmp_path, text, rate=500, layout=layout).samples.tolist() == signal.tolist()


def test_mains_hum_is_not_refused_for_turns(tmp_path):
    text = table(RAW[:, 0] + 200 * np.sin(2 * np.pi * COUNT / 5))
    assert "turns:5" in notes(read_text(tmp_path, text, rate=250))


@pytest.mark.parametrize("name", ["ciil", "myoware", "postures", "bursts"])
def test_no_real_electrode_is_screened_out(data, name):
    file = max(data(name).rglob("*.*"), key=lambda file: file.stat().st_size)
    recording = read_recording(file, ReadOptions(fallback_rate=200))
    samples = recording.samples[:8000]
    assert "Left out" not in notes(recording)
    assert not (copied(samples) or held_axes(samples) or lost_sign_bits(samples))
    assert set(map(turns_in, samples.T)) == {1}
