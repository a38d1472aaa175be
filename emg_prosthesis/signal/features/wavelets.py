"""Features of a window's discrete wavelet transform, and denoising by it."""

from functools import lru_cache
from typing import Any

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.features.base import Windows, row_products
from emg_prosthesis.signal.features.temporal import sign_changes
from emg_prosthesis.signal.features.views import shared

_DENOISING = ("db2", 4)
# The median of |x| for Gaussian noise with an SD of 1.
_MEDIAN_SIZE = 0.6745
# This extension adds no coefficients, so an orthogonal wavelet keeps the energy. A mirrored one
# would also give coefficients that are 0 but for rounding, whose signs cannot be counted.
_PERIODIC = "periodization"


def wavelet_coefficients(windows: Windows, wavelet: str = "db2", levels: int = 4) -> Array:
    """The approximation, then the details from coarse to fine."""
    return np.concatenate(_bands(windows, wavelet, levels), axis=-1)


def wavelet_energy(windows: Windows, wavelet: str = "db2", levels: int = 4) -> Array:
    """Of the approximation, then of the details from coarse to fine."""
    bands = _bands(windows, wavelet, levels)
    return np.stack([row_products(band, band) for band in bands], axis=-1)


def wavelet_zero_crossings(windows: Windows, wavelet: str = "bior3.5", levels: int = 9) -> Array:
    """Of the details, from coarse to fine."""
    details = _bands(windows, wavelet, levels)[1:]
    return np.stack([sign_changes(band).sum(axis=-1, dtype=float) for band in details], axis=-1)


def wavelet_maxima(windows: Windows, wavelet: str = "bior3.5", levels: int = 9) -> Array:
    """How many local maxima the details have, from coarse to fine."""
    steps = map(np.diff, _bands(windows, wavelet, levels)[1:])
    peaks = ((step[..., :-1] > 0) & (step[..., 1:] < 0) for step in steps)
    return np.stack([found.sum(axis=-1, dtype=float) for found in peaks], axis=-1)


def wavelet_packet_energy(windows: Windows, wavelet: str = "db2", levels: int = 3) -> Array:
    """In 2 ** `levels` bands of equal width, from low to high."""
    import pywt

    bank, bands = _filter_bank(wavelet, levels, windows.samples.shape[-1]), [windows.samples]
    for _ in range(levels):
        halves = [pywt.dwt(band, bank, _PERIODIC) for band in bands]
        # Halving the rate mirrors an upper band, so its own halves come in reverse.
        bands = [half for at, pair in enumerate(halves) for half in pair[:: -1 if at % 2 else 1]]
    return np.stack([row_products(band, band) for band in bands], axis=-1)


def denoised(windows: Windows, strength: float) -> Windows:
    """The details shrunk by `strength` SDs of the noise, as estimated from the finest of them."""
    import pywt

    if not 0 < strength <= 10:
        raise EmgError(f"denoise is in SDs of the noise. Set it from 0 to 10, not {strength:g}.")
    approximation, *details = _bands(windows, *_DENOISING, "symmetric")
    limit = strength / _MEDIAN_SIZE * np.median(np.abs(details[-1]), axis=-1, keepdims=True)
    shrunk = [band - np.clip(band, -limit, limit) for band in details]
    samples = pywt.waverec([approximation, *shrunk], _DENOISING[0], "symmetric")
    return Windows(samples[..., : windows.samples.shape[-1]], windows.rate)


def _bands(windows: Windows, wavelet: str, levels: int, mode: str = _PERIODIC) -> list[Array]:
    """As `pywt.wavedec`, which warns at the depth that Khezri and Jahed use."""
    import pywt

    def decompose() -> list[Array]:
        bank, bands = _filter_bank(wavelet, levels, windows.samples.shape[-1]), [windows.samples]
        for _ in range(levels):
            bands[:1] = pywt.dwt(bands[0], bank, mode)
        return bands

    return shared(windows, (wavelet, levels, mode), decompose)


@lru_cache(maxsize=32)
def _filter_bank(wavelet: str, levels: int, length: int) -> Any:
    import pywt

    if wavelet not in pywt.wavelist(kind="discrete"):
        raise EmgError(f"There is no wavelet {wavelet!r}. Choose one such as db2, sym4 or bior3.5.")
    if not 1 <= levels < length.bit_length():
        raise EmgError(
            f"A window of {length} samples has 1 to {length.bit_length() - 1} wavelet levels, not "
            f"{levels}. Set levels in that range, or record at a higher rate."
        )
    return pywt.Wavelet(wavelet)
