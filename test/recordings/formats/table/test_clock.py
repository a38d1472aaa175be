import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from support.tables import noise, notes, read_text, table

COUNT = np.arange(3000)


def timed(folder, times, name="time", **options):
    text = table(times, noise(len(times), 1)[:, 0], header=f"{name},emg")
    return read_text(folder, text, **options)


def clock(seconds):
    return [f"{int(s) // 3600 % 24:02}:{int(s) // 60 % 60:02}:{s % 60:06.3f}" for s in seconds]


@pytest.mark.parametrize(
    ("name", "times", "rate"),
    [
        ("time", COUNT / 1259.259, 1259.259),
        ("time", (COUNT / 2000).round(3), 2000),
        ("time", (COUNT / 512).round(3), 512),
        ("time", (COUNT / 996).round(3), 996),
        ("time", (COUNT / 2048).round(6), 2048),
        ("Time (ms)", COUNT / 2, 2000),
        ("millis", COUNT * 5 + 71, 200),
        ("time_µs", COUNT * 500, 2000),
        ("timestamp", 1.7e9 + COUNT / 1000, 1000),
        ("timestamp", 1_700_000_000_000 + COUNT * 4, 250),
        ("timestamp", 1_700_000_000 * 10**9 + COUNT * 10**6, 1000),
        ("Uhrzeit", clock(36_000 + COUNT / 200), 200),
        ("time", clock(86_395 + COUNT / 200), 200),
        ("time", [f"2024-01-02T{time}Z" for time in clock(COUNT / 1000)], 1000),
    ],
)
def test_rate(tmp_path, name, times, rate):
    recording = timed(tmp_path, times, name)
    assert (recording.rate, recording.breaks) == (rate, ())
    assert "unit" not in notes(recording)


def test_a_unit_that_is_worked_out_is_told(tmp_path):
    recording = timed(tmp_path, COUNT * 2)
    assert recording.rate == 500
    assert "milliseconds" in notes(recording)


def test_a_row_of_units(tmp_path):
    recording = timed(tmp_path, COUNT / 10, name="time,emg\nms")
    assert recording.rate == 10_000


@given(st.sets(st.integers(1, 298), min_size=1, max_size=3), st.sampled_from([200, 1000, 2048]))
def test_every_lost_sample_shows_on_an_even_clock(tmp_path, lost, rate):
    kept = np.delete(COUNT[:300], list(lost))
    recording = timed(tmp_path, kept / rate)
    assert recording.rate == rate
    assert list(recording.breaks) == (np.flatnonzero(np.diff(kept) > 1) + 1).tolist()
    assert "gap" in notes(recording)


@pytest.mark.parametrize("burst", [1, 16, 250])
def test_a_hosts_clock_has_gaps_only_at_pauses(tmp_path, burst):
    count = np.arange(12_000)
    late = np.random.default_rng(0).uniform(0, 0.004, len(count))
    times = np.sort(count // burst * burst / 1000 + late) + 3 * (count >= 8000)
    recording = timed(tmp_path, times.round(6))
    assert recording.rate == pytest.approx(1000, rel=0.005)
    assert recording.breaks == (8000,)
    assert "uneven" in notes(recording)


def test_time_that_starts_again_is_a_gap(tmp_path):
    recording = timed(tmp_path, COUNT % 1000 / 500)
    assert (recording.rate, recording.breaks) == (500, (1000, 2000))


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (COUNT[::-1] / 1000, "backwards"),
        (COUNT * 0, "--rate"),
        (np.cumsum(np.where(COUNT < 1500, 1, 2)) / 1000, "rate changes"),
    ],
)
def test_times_that_give_no_one_rate(tmp_path, times, cause):
    with pytest.raises(EmgError, match=cause):
        timed(tmp_path, times)


def test_the_user_comes_first_then_the_file_then_the_model(tmp_path):
    overridden = timed(tmp_path, COUNT / 500, rate=1000)
    assert overridden.rate == 1000
    assert "file says 500" in notes(overridden)
    assert timed(tmp_path, COUNT / 500, fallback_rate=200).rate == 500
    assumed = timed(tmp_path, COUNT, name="index", fallback_rate=200)
    assert assumed.rate == 200
    assert "assumed" in notes(assumed)


def test_a_header_that_contradicts_the_times(tmp_path):
    with pytest.raises(EmgError, match="200 Hz, but the times say 500"):
        timed(tmp_path, COUNT / 500, name="# sample rate: 200\ntime")


def test_a_counter_shows_lost_samples(tmp_path):
    assert timed(tmp_path, np.delete(COUNT % 256, 700), "seq", rate=250).breaks == (700,)


@pytest.mark.parametrize("chunk", [8, 32, 200, 500])
@pytest.mark.parametrize(("name", "scale"), [("time", 1), ("timestamp", 1000)])
def test_rows_that_were_stamped_as_each_chunk_was_read(tmp_path, chunk, name, scale):
    count, random = np.arange(6000), np.random.default_rng(chunk)
    late = random.uniform(0, 0.002, 6000)[count // chunk]
    within = np.cumsum(random.uniform(1e-5, 3e-5, (6000 // chunk + 1, chunk)), axis=1).ravel()
    times = 500 + count // chunk * chunk / 500 + late + within[:6000] + 20 * (count >= 4000)
    recording = timed(tmp_path, (scale * times).round(6), name)
    assert recording.rate == pytest.approx(500, rel=0.01)
    assert recording.breaks == (4000,)


def test_short_trials_with_pauses_are_no_chunks(tmp_path):
    recording = timed(tmp_path, COUNT / 1000 + COUNT // 150)
    assert (recording.rate, len(recording.breaks)) == (1000, 19)


UNIX = (1.7e9 + COUNT // 10 / 500).round(4)  # 5 kHz, ten rows at a time


@pytest.mark.parametrize(
    "other",
    [COUNT // 2, COUNT // 2 % 8, COUNT // 4 % 100 + 101, COUNT % 1000, COUNT * 200, COUNT * 3],
    ids=["packets", "3 bits", "from 101", "to 999", "microseconds", "ticks"],
)
@pytest.mark.parametrize("order", [1, -1])
def test_clocks_are_judged_together(tmp_path, other, order):
    recording = read_text(tmp_path, table(*[other, *noise(3000).T, UNIX][::order]))
    assert recording.rate == pytest.approx(5000, rel=0.005)
    assert (len(recording.channels), recording.breaks) == (2, ())


def test_a_devices_counter_tells_a_stall_from_a_loss(tmp_path):
    times = np.where((COUNT >= 500) & (COUNT < 530), 0.53, COUNT / 1000)
    rows = np.delete(np.c_[times, COUNT % 256, noise(3000)], 2000, axis=0)
    assert read_text(tmp_path, table(*rows.T, header="time,seq,ch1,ch2")).breaks == (2000,)


def test_a_count_and_a_time_that_both_start_again_are_trials(tmp_path):
    text = table(COUNT % 200, COUNT % 200 / 200, *noise(3000).T)
    assert len(read_text(tmp_path, text).breaks) == 14


def test_a_timer_that_overflows_is_no_gap(tmp_path):
    recording = timed(tmp_path, (COUNT * 1000 - 1_500_000) % 2**32, "micros")
    assert (recording.rate, recording.breaks) == (1000, ())
