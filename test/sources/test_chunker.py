import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.signal.stream import Block, StreamInfo
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.chunker import Chunker
from emg_prosthesis.sources.supervision.envelope_watch import EnvelopeWatch
from emg_prosthesis.sources.supervision.rate import measure_rate, settle_rate


class Counter(Source):
    """Each sample is its own number. `delivered(now)` says how many have come by then."""

    info = StreamInfo(1000.0, ("a",))

    def __init__(self, delivered):
        self.delivered, self.count = delivered, 0

    def read(self, now):
        start, self.count = self.count, max(self.count, int(self.delivered(now)))
        return [Block(np.arange(start, self.count)[:, None])] if self.count > start else []


def run(delivered, seconds):
    chunker, now, sent, polls = Chunker(Counter(delivered)), 0.0, [], 0
    while now < seconds:
        sent += [(now, chunk) for chunk in chunker.poll(now)]
        now, polls = now + chunker.wait + 1e-4, polls + 1
    for _, chunk in sent:
        assert chunk.samples[0, 0] == chunk.first_sample
    return chunker, sent, polls


def test_one_wake_up_and_one_chunk_for_each_decision():
    chunker, sent, polls = run(lambda now: now * 1000, 2.01)
    assert [(chunk.samples[-1, 0] + 1) // 25 for _, chunk in sent] == list(range(1, 81))
    assert max(now - 0.025 * (number + 1) for number, (now, _) in enumerate(sent)) < 0.002
    assert (polls, chunker.gaps) == (81, 0)


@pytest.mark.parametrize("drain", [1500, 3000, 1e9])
def test_a_backlog_is_dropped_however_fast_it_drains(drain):
    def delivered(now):
        return min(now * 1000, 1000 + max(now - 2, 0) * drain)

    chunker, sent, _ = run(delivered, 5)
    assert max(now - chunk.first_sample / 1000 for now, chunk in sent) < 0.1
    assert (chunker.gaps, sent[-1][0] > 4.9) == (1, True)


def test_half_second_bursts_are_never_passed_on_and_are_explained():
    chunker, sent, _ = run(lambda now: now // 0.5 * 500, 3)
    assert sent == []
    assert "latency_timer" in chunker.problem(3)


def test_a_radios_short_bursts_are_passed_on():
    chunker, sent, _ = run(lambda now: now // 0.06 * 60, 3)
    assert (chunker.lost, len(sent)) == (0, 49)


@given(st.lists(st.floats(0, 0.1), min_size=30, max_size=30), st.floats(0, 0.4))
def test_the_measured_rate_ignores_late_reads(delays, stall):
    times = np.arange(1, 31) * 0.05
    late = np.array(delays) * (np.arange(30) % 4 > 0)
    arrivals = np.maximum.accumulate(times + late + stall * (np.arange(30) == 29))
    punctual = measure_rate(list(zip(arrivals, np.arange(1, 31) * 50, strict=True)))
    assert punctual == pytest.approx(1000, rel=0.07)


def test_rates_settle_on_what_is_expected_or_round():
    assert [settle_rate(m, 0, 900) for m in (870, 1015, 19.7, 633)] == [900, 1000, 20, 630]


@pytest.mark.parametrize(
    ("rest", "envelope"), [(40, True), (300, True), (512, False), (100, False)]
)
def test_a_contraction_settles_raw_or_envelope(rest, envelope):
    random, effort = np.random.default_rng(0), np.repeat([0, 1.0, 0], 250)[:, None]
    jitter = random.normal(size=(750, 1))
    watch = EnvelopeWatch(500, (rest + 2 * jitter).round())
    assert watch.envelope == (rest < 120)
    watch.add((rest + 2 * jitter + effort * (400 if envelope else 25 * jitter)).round())
    assert watch.envelope == envelope
