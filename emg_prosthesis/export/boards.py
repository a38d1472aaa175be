"""The boards that a model can be exported for, and an estimate of what it will need of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from emg_prosthesis.errors import EmgError


@dataclass(frozen=True)
class Board:
    title: str
    #: These are the bytes that are left for a sketch.
    flash: int
    ram: int
    inputs: int
    megahertz: float
    #: This is what one floating-point operation costs, with its loads and its share of the loop.
    cycles: float
    #: These are the bytes that the sketch and the board's own core take, beside ours.
    own_flash: int
    own_ram: int

    @property
    def is_avr(self) -> bool:
        """Tell whether it is an 8-bit board, which runs only one-site and two-site."""
        return self.megahertz <= 16


BOARDS = {
    "uno": Board("Uno", 32_256, 2048, 5, 16, 155, 6000, 300),
    "nano": Board("Nano", 30_720, 2048, 5, 16, 155, 6000, 300),
    "mega": Board("Mega", 253_952, 8192, 5, 16, 155, 6500, 320),
    "uno-r4": Board("Uno R4", 262_144, 32_768, 5, 48, 3.0, 60_000, 12_000),
    "pico": Board("Pico", 2_093_056, 262_144, 3, 200, 65, 70_000, 12_000),
    "esp32": Board("ESP32", 1_310_720, 327_680, 5, 240, 4, 320_000, 24_000),
    "esp32-s3": Board("ESP32-S3", 1_310_720, 327_680, 8, 240, 4, 350_000, 32_000),
}
#: With no board, the needs are given for the core alone on this chip.
ANY_BOARD = Board("Cortex-M4F at 64 MHz", 2**31, 2**31, 16, 64, 3.0, 0, 0)
#: The rest of a board's time is left for sampling, the servos and the USB port.
MOST_LOAD = 0.85
# This much RAM must stay free.
_MARGIN = 300


class Needs(NamedTuple):
    flash: int
    ram: int
    #: This is the share of the board's time that the core takes.
    load: float


def estimate(board: Board, sizes: Mapping[str, Any], table_bytes: int) -> Needs:
    """Return the needs of a core with these sizes. The tests hold them to real builds."""
    channels, window = sizes["CHANNELS"], sizes["WINDOW"]
    kept = channels * (window + sizes["RAW_KEPT"]) * (2 if board.is_avr else 4)
    state = 200 + 50 * channels + 5 * sizes["NAMES"] + 4 * sizes["SERVOS"]
    if sizes["SITES"]:
        code, scratch, stack = 15_000 if board.is_avr else 10_000, 0, 200
    else:
        differences = 0 if sizes["ENVELOPE"] else channels * window
        code, scratch = 20_000, 4 * max(differences, 4 * sizes["TRANSFORM"])
        state += 4 * sizes["VALUES"] + 64 * sizes["NAMES"] + 400
        stack = 700 + 4 * sizes["VALUES"] + 8 * channels**2
    seconds = _operations(sizes, board.is_avr) * board.cycles / (board.megahertz * 1e6)
    flash, ram = (
        board.own_flash + code + table_bytes,
        board.own_ram + kept + state + scratch + stack,
    )
    return Needs(flash, ram, seconds / sizes["TICK"])


def shortfall(board: Board, sizes: Mapping[str, Any], needs: Needs) -> str:
    """Return what the board lacks for this core, or ""."""
    if board.is_avr and not sizes["SITES"]:
        return "runs only the presets one-site and two-site"
    if sizes["CHANNELS"] > board.inputs:
        return f"has {board.inputs} inputs for sensors, and the model has {sizes['CHANNELS']}"
    if needs.flash > board.flash:
        return f"has {board.flash / 1000:.0f} kB of flash, and would need {needs.flash / 1000:.0f}"
    if needs.ram + _MARGIN > board.ram:
        return f"has {board.ram} bytes of RAM, and would need {needs.ram + _MARGIN}"
    if needs.load > MOST_LOAD:
        return f"could not keep up: it would need {100 * needs.load:.0f} % of its time"
    return ""


def refuse_unless_it_fits(board: Board, sizes: Mapping[str, Any], table_bytes: int) -> None:
    """Raise an error that says what would fit, unless this does."""

    def lack(other: Board) -> str:
        return shortfall(other, sizes, estimate(other, sizes, table_bytes))

    if not (lacking := lack(board)):
        return
    others = [name for name, other in BOARDS.items() if not lack(other)]
    ways = [f"export for {' or '.join(others)}"] if others else []
    if board.is_avr and not sizes["SITES"]:
        ways.append("train it with --preset two-site")
    else:
        ways.append(f"calibrate with fewer channels or at {sizes['STEP'] / sizes['TICK'] / 2:g} Hz")
    raise EmgError(f"The {board.title} {lacking}.\nInstead, {', or '.join(ways)}.")


def _operations(sizes: Mapping[str, Any], whole_numbers: bool) -> float:
    """Count the floating-point operations of one step. Those on whole numbers count for less."""
    channels, window, gestures = sizes["CHANNELS"], sizes["WINDOW"], sizes["GESTURES"]
    checks = (2 * window + 12 * sizes["SPAN"]) * (0.15 if whole_numbers else 1)
    count = 300 + channels * (sizes["STEP"] * (8 * sizes["SECTIONS"] + 3) + checks)
    if sizes["SITES"]:
        return count
    inputs, rules = sizes["MOST_INPUTS"], sizes["MOST_RULES"]
    count += 2 * inputs * sizes["VALUES"] + rules * inputs * (2 * gestures + 50)
    count += sizes["PATTERN"] ** 2 + 2000
    if sizes["ENVELOPE"]:
        return count + 2 * channels * window
    pairs = channels * (channels + 1) / 2
    count += window * (2 * sizes["COVARIANCES"] * pairs + 25 * channels)
    count += sizes["LEAD"] * 4 * window * channels**2 + sizes["COVARIANCES"] * 25 * channels**3
    length = sizes["TRANSFORM"]
    return count + (channels * 14 * length * math.log2(length) if length else 0)
