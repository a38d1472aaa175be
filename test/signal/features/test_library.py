"""Every feature against a closed form or an independent implementation."""

import numpy as np
import pytest
import pywt
from scipy import linalg, signal, stats

from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features import FEATURES, FeatureSet
from support.needs import need_module

RATE = 1000
TIME = np.arange(1000) / RATE
NOISE = np.random.default_rng(1).standard_normal((3, 512))
# 50 whole periods with an amplitude of 2, and no sample on a zero or either side of a peak.
SINE = 2 * np.sin(2 * np.pi * 50 * TIME + 0.1)


def of(name, samples):
    samples = np.atleast_2d(np.asarray(samples, dtype=float))
    return FeatureSet([name], RATE, *samples.shape)(samples[None])[0]


def tone(hertz, amplitude=1.0):
    return amplitude * np.sin(2 * np.pi * hertz * TIME)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mav", 4 / np.pi),
        ("iemg", 4000 / np.pi),
        ("rms", 2**0.5),
        ("variance", 2 * 1000 / 999),
        ("sd", (2 * 1000 / 999) ** 0.5),
        ("waveform_length", 50 * 8),
        ("zero_crossings", 99),
        ("slope_sign_changes", 100),
        ("kurtosis", 1.5),
        ("mean_frequency", 50),
        ("median_frequency", 50),
    ],
)
def test_of_a_sine(name, expected):
    assert of(name, SINE) == pytest.approx([expected], rel=0.008)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mav", [2.5]),
        ("iemg", [15]),
        ("mean_square_root", [(1 + 1 + 2 + 2 + 1 + 2) / 6]),
        ("variance", [(51 - 9 / 6) / 5]),
        ("waveform_length", [2 + 5 + 8 + 3 + 5]),
        ("mav_slope", [3 - 2]),
        ("mav_slope(segments=3)", [4 - 1, 2.5 - 4]),
        ("mav(parts=3)", [1, 4, 2.5]),
        ("mav(last_ms=4, parts=2)", [4, 2.5]),
        # The RMS is 2.92, and the steps are 2, 5, 8, 3 and 5.
        ("zero_crossings", [4]),
        ("zero_crossings(threshold=1)", [3]),
        ("slope_sign_changes", [3]),
        ("slope_sign_changes(threshold=2)", [2]),
        ("willison_amplitude", [5]),
        ("willison_amplitude(threshold=1.5)", [3]),
    ],
)
def test_of_six_samples(name, expected):
    assert of(name, [1, -1, 4, -4, -1, 4]) == pytest.approx(expected)


def test_moments_agree_with_scipy():
    lopsided = np.exp(NOISE)
    assert of("kurtosis", lopsided) == pytest.approx(stats.kurtosis(lopsided, 1, fisher=False))
    assert of("skewness", lopsided) == pytest.approx(stats.skew(lopsided, 1))


def test_apen_agrees_with_antropy(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # its import would compile for many seconds
    antropy = need_module("antropy")
    for samples in (NOISE[0, :200], SINE[:200] + 0.2 * NOISE[1, :200]):
        assert of("apen", samples) == pytest.approx([antropy.app_entropy(samples, 2)])
        other = antropy.app_entropy(samples, 3, tolerance=0.35 * float(samples.std()))
        assert of("apen(m=3, r=0.35)", samples) == pytest.approx([other])


def test_frequencies_of_several_tones():
    # The powers are 1, 1 and 4.
    mixture = tone(40) + tone(100) + tone(250, 2)
    assert of("mean_frequency", mixture) == pytest.approx([(40 + 100 + 1000) / 6], abs=0.5)
    assert of("median_frequency", mixture) == pytest.approx([250], abs=1)


def test_fft_and_stft_find_each_tone():
    assert of("fft", SINE) == pytest.approx(np.eye(501)[50], abs=1e-9)
    halves = of("fft(parts=2)", np.where(TIME < 0.5, tone(40), tone(100))).reshape(2, -1)
    assert halves == pytest.approx(np.eye(251)[[20, 50]] / 2, abs=1e-9)


def test_band_power_is_each_tone_s_mean_square():
    # Two bands meet at 165 Hz.
    mixture = tone(80, 2) + tone(300, 3)
    assert of("band_power(bands=2)", mixture) == pytest.approx([2, 4.5], rel=1e-3)
    assert of("log_band_power(bands=2)", mixture) == pytest.approx(np.log([2, 4.5]), abs=1e-3)


def test_ar_recovers_a_process_and_cepstrum_is_that_of_its_spectrum():
    process = signal.lfilter([1], [1, -0.9, 0.5], np.random.default_rng(0).standard_normal(40_000))
    assert of("ar(order=3)", process) == pytest.approx([0.9, -0.5, 0], abs=0.02)
    response = 1 / np.fft.rfft([1, *-of("ar", process)], 4096)
    assert of("cepstrum", process) == pytest.approx(np.fft.irfft(np.log(abs(response) ** 2))[1:5])


def test_log_covariance_agrees_with_scipy():
    mixed = np.array([[1, 0, 0], [0.8, 2, 0], [0.1, -0.5, 0.3]]) @ NOISE
    expected = [
        linalg.logm(part @ part.T / 510)[np.triu_indices(3)]
        for part in (mixed[:, 2:], np.diff(mixed)[:, 1:])
    ]
    assert of("log_covariance", mixed) == pytest.approx(np.ravel(expected), abs=2e-3)


def test_log_mav_of_a_sine_falls_by_the_gain_of_each_difference():
    gain = 2 * np.sin(np.pi * 37 / RATE)
    expected = np.log(2 / np.pi * gain ** np.arange(3))
    assert of("log_mav", tone(37)) == pytest.approx(expected, abs=5e-3)


@pytest.mark.parametrize("phase", [0, 0.4, -1.0])
def test_lead_is_twice_the_sine_of_the_phase(phase):
    delayed = 5 * np.sin(2 * np.pi * 37 * TIME - phase)
    assert of("lead", [tone(37), delayed]) == pytest.approx([2 * np.sin(phase)], abs=0.01)


def test_asymmetry_of_pulses():
    # The signal repeats 3 -1 -1 -1, its difference 4 -4 0 0, and the next 4 -8 4 0.
    pulses = np.tile([3, -1, -1, -1], 20)[:-2]
    assert of("asymmetry", pulses) == pytest.approx([6 / 12, 0, -32 / 96])


def test_haar_coefficients_are_sums_and_differences():
    assert of("wavelet_coefficients(wavelet=haar, levels=2)", [4, 2, 5, 9]) == pytest.approx(
        [10, -4, 2 / 2**0.5, -4 / 2**0.5]
    )
    assert of("wavelet_energy(wavelet=haar, levels=2)", [4, 2, 5, 9]) == pytest.approx(
        [100, 16, 10]
    )


@pytest.mark.parametrize("name", ["wavelet_energy", "wavelet_packet_energy"])
def test_wavelets_keep_the_energy(name):
    assert of(name, NOISE[0]).sum() == pytest.approx(NOISE[0] @ NOISE[0])


def test_packets_are_in_order_of_frequency():
    tones = [tone((band + 0.5) * 62.5) for band in range(8)]
    energies = of("wavelet_packet_energy(wavelet=db8)", tones).reshape(8, 8)
    assert energies.argmax(axis=1).tolist() == list(range(8))


@pytest.mark.filterwarnings("ignore:Level value")
def test_counts_on_nine_levels_of_bior35():
    details = pywt.wavedec(NOISE[0], "bior3.5", "periodization", level=9)[1:]
    crossings = [np.count_nonzero(np.diff(np.sign(band))) for band in details]
    assert of("wavelet_zero_crossings", NOISE[0]).tolist() == crossings
    assert of("wavelet_maxima", NOISE[0]).tolist() == [len(signal.argrelmax(b)[0]) for b in details]


def test_denoising_is_soft_thresholding_and_removes_noise():
    clean = tone(10, 3)[:512]
    noisy = clean + 0.5 * NOISE[0]
    first, *details = pywt.wavedec(noisy, "db2", level=4)
    limit = 2 * np.median(abs(details[-1])) / 0.6745
    expected = pywt.waverec([first, *(pywt.threshold(d, limit, "soft") for d in details)], "db2")
    assert of("fft(denoise=2)", noisy) == pytest.approx(of("fft", expected))
    assert np.std(expected - clean) < 0.6 * np.std(noisy - clean)


@pytest.mark.parametrize("name", FEATURES)
def test_every_feature_is_finite_and_keeps_windows_and_parts_apart(name):
    windows = np.random.default_rng(2).standard_normal((4, 2, 1024))
    windows *= np.array([0, 1e-9, 1, 1e17])[:, None, None]
    halves = FeatureSet([name], RATE, 2, 512)
    both = FeatureSet([f"{name}(parts=2)"], RATE, 2, 1024)
    values = both(windows)
    assert np.isfinite(values).all()
    apart = halves(np.array(np.split(windows[2], 2, axis=1)))
    for channel in range(2):
        own = apart[:, halves.layout.first == channel]
        assert values[2, both.layout.first == channel] == pytest.approx(own.ravel())


@pytest.mark.parametrize(
    "name",
    [
        *("zero_crossings", "slope_sign_changes", "willison_amplitude", "kurtosis", "skewness"),
        *("apen", "ar", "cepstrum", "mean_frequency", "median_frequency", "wavelet_maxima"),
        *("wavelet_zero_crossings", "zero_crossings(denoise=1)"),
    ],
)
def test_shape_does_not_depend_on_the_signal_s_scale(name):
    for scale in (1e-9, 1e9):
        assert of(name, scale * NOISE) == pytest.approx(of(name, NOISE))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("kurtosys", "Did you mean kurtosis"),
        ("rms(order=2)", "cannot take"),
        ("rms(parts=0)", "parts"),
        ("rms(parts=400)", "parts"),
        ("rms(last_ms=900)", "last_ms"),
        ("rms(last_ms=nan)", "last_ms"),
        ("rms(denoise=-1)", "denoise"),
        ("apen(m=0)", "apen takes"),
        ("apen(m=5, parts=200)", "cannot be computed"),
        ("mav_slope(segments=1)", "segments"),
        ("zero_crossings(threshold=inf)", "threshold"),
        ("wavelet_energy(wavelet=morl)", "no wavelet"),
        ("wavelet_packet_energy(levels=40)", "levels"),
    ],
)
def test_bad_names_and_settings_are_refused(name, words):
    with pytest.raises(EmgError, match=words):
        of(name, NOISE)
