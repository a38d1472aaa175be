import numpy as np
import pytest
from scipy import signal

from emg_prosthesis.signal.filters import BlockFilter, filter_sections, find_mains
from emg_prosthesis.signal.windows import decision_step

RATES = [200, 250, 500, 1000, 1259.259, 2000, 10_000]
BAND = (10.0, 450.0)


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("mains", [50, 60])
def test_blocks_give_what_scipy_designs_and_filters(rate, mains):
    sections = [signal.butter(2, 10, "highpass", fs=rate, output="sos")]
    if rate >= 1000:
        sections.append(signal.butter(2, 450, "lowpass", fs=rate, output="sos"))
    sections.append(np.concatenate(signal.iirnotch(mains, mains / 4, fs=rate)))
    step = decision_step(rate)
    samples = 500 + np.random.default_rng(0).normal(size=(2, 20 * step))
    ours = BlockFilter(rate, BAND, mains, step)
    found = np.concatenate([ours(part) for part in np.split(samples, [3 * step], axis=1)], axis=2)
    expected = signal.sosfilt(np.vstack(sections), samples - samples[:, :1])
    for order in range(3):
        assert found[order, :, order:] == pytest.approx(np.diff(expected, order), abs=1e-8)


@pytest.mark.parametrize("rate", RATES)
def test_drift_and_hum_go_and_muscle_stays(rate):
    gain = np.abs(signal.sosfreqz(filter_sections(rate, BAND, 60), [1, 60, 80], fs=rate)[1])
    assert gain == pytest.approx([0, 0, 1], abs=0.02)
    assert 0.020 <= decision_step(rate) / rate <= 0.025


@pytest.mark.parametrize(("hum", "found"), [(50, 50), (60, 60), (0, 50)])
def test_the_mains_frequency_is_found(hum, found):
    noise = np.random.default_rng(0).normal(size=(60_000, 4))
    wave = 0.3 * np.sin(2 * np.pi * hum * np.arange(60_000) / 1000)
    assert find_mains([noise + wave[:, None]], 1000) == found
