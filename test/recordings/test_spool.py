import re
from pathlib import Path

import numpy as np

from emg_prosthesis.recordings import Contraction, Recording, spool
from emg_prosthesis.recordings.pieces import joined
from support.tables import noise


def pieces(count, seed):
    label = (Contraction(0, 20_000, "rest", 1),)
    samples = noise(20_000, 8, seed)
    return (Recording(samples + n, 1000, tuple("abcdefgh"), label, (5,)) for n in range(count))


def mapped_megabytes():
    status = Path("/proc/self/status").read_text()
    return sum(map(int, re.findall(r"Rss(?:File|Shmem):\s+(\d+)", status))) / 1024


def test_spooled_recordings_are_the_same(monkeypatch):
    monkeypatch.setattr(spool, "IN_MEMORY_BYTES", 1 << 20)
    for seed, recording in enumerate(spool.spooled([pieces(3, 0), pieces(3, 1)])):
        whole = joined(pieces(3, seed))
        np.testing.assert_array_equal(recording.samples, whole.samples)
        assert (recording.contractions, recording.breaks) == (whole.contractions, whole.breaks)
        assert type(recording.samples[:9] * 2) is np.ndarray
        parts = spool.excerpts([recording])
        assert sum(part.nbytes for part in parts) <= 1 << 20
        np.testing.assert_allclose(np.concatenate(parts).mean(), whole.samples.mean(), atol=1)


def test_what_has_been_read_does_not_stay_in_memory():
    (recording,) = spool.spooled([pieces(120, 0)])
    before, rest = mapped_megabytes(), recording.samples[1000:]
    total = sum(rest[start : start + 5000].sum() for start in range(0, len(rest), 5000))
    assert total > 0
    assert mapped_megabytes() - before < 50 < recording.samples.nbytes / 2**21
