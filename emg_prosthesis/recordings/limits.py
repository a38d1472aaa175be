"""Bounds above anything real, so that a wrong file is refused before it fills the memory."""

from emg_prosthesis.errors import EmgError

MAX_CHANNELS = 1024
MAX_COLUMNS = 4096
MAX_LINE_LENGTH = 131_072
MAX_HEADER_LINES = 1000
MAX_GESTURES = 1000
MIN_RATE = 1.0
MAX_RATE = 100_000.0
#: A larger sample counts as damaged: its square would overflow.
MAX_VALUE = 1e100
MAX_UNPACKED_BYTES = 2 * 10**9
#: JSON, and text with a whole channel on a line.
MAX_WHOLE_TEXT_BYTES = 100 * 10**6
#: One record of a bag.
MAX_RECORD_BYTES = 1 << 28
#: About how many values a binary format puts in one piece.
PIECE_VALUES = 1 << 18


def require_unpacked_size(size: float) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise EmgError("The file unpacks to more than the limit of 2 GB. Split it, or use CSV.")


def checked_rate(rate: float, origin: str) -> float:
    """`origin` says where the rate came from, and starts the sentence."""
    if not MIN_RATE <= rate <= MAX_RATE:
        raise EmgError(
            f"{origin} is {rate:g} Hz, outside the limits of {MIN_RATE:g} to {MAX_RATE:g} Hz. "
            "Give the true rate with --rate HZ."
        )
    return float(rate)
