import base64

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.console.web.trace import Trace


def ends(part):
    return np.frombuffer(base64.b64decode(part["ends"]), "<f4").reshape(-1, part["channels"], 2)


@given(st.lists(st.integers(0, 200), max_size=8))
def test_any_cut_gives_each_stretch_s_extremes(cuts):
    samples = np.random.default_rng(0).integers(-99, 99, (200, 3)).astype(float)
    trace = Trace()
    thinned = np.concatenate([ends(trace.thin([b], 800)) for b in np.split(samples, sorted(cuts))])
    assert np.array_equal(thinned[..., 0], samples.reshape(20, 10, 3).min(axis=1))
    assert np.array_equal(thinned[..., 1], samples.reshape(20, 10, 3).max(axis=1))


def test_a_change_of_source_and_wild_values_are_survived():
    trace = Trace()
    trace.thin([np.zeros((15, 8))], 800)
    thinned = ends(trace.thin([np.zeros((5, 8)), np.tile([np.nan, 1e300], (10, 1))], 800))
    assert thinned.shape == (1, 2, 2) and not np.isfinite(thinned).any()
