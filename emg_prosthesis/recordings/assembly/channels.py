"""Which of a file's signals are the electrodes."""

import re
from collections import Counter
from collections.abc import Sequence

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.signal_names import named_electrodes
from emg_prosthesis.recordings.limits import MAX_CHANNELS


def listed(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(name[:60] for name in names[:most]) + more


def numbered(count: int) -> list[str]:
    return [f"ch{number + 1}" for number in range(count)]


def tidy_names(names: Sequence[str]) -> list[str]:
    """Printable and distinct."""
    seen: Counter[str] = Counter()
    tidy = []
    for number, name in enumerate(names, 1):
        name = " ".join("".join(c if c.isprintable() else " " for c in name[:200]).split())
        name = name or f"ch{number}"
        seen[name] += 1
        tidy.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return tidy


def choose_channels(
    names: Sequence[str], usual: Sequence[int], asked: str, order: Sequence[int] = ()
) -> list[int]:
    """Indices into `names`: those that `asked` lists, or else `usual`.

    The user's numbers count along `order`, by default `usual`, and go on into the other names.
    """
    chosen = list(usual)
    if asked.strip():
        ranked = list(dict.fromkeys([*(order or usual), *range(len(names))]))
        words = filter(None, map(str.strip, asked.split(",")))
        chosen = [index for word in words for index in _find(word, names, ranked)]
        if len(set(chosen)) < len(chosen):
            raise EmgError("--channels lists a channel twice. Give each one once.")
    if not chosen:
        raise EmgError(f"No signal looks like EMG. Choose with --channels from: {listed(names)}.")
    if len(chosen) > MAX_CHANNELS:
        raise EmgError(
            f"{len(chosen)} channels are more than the limit of {MAX_CHANNELS}. "
            "Choose some with --channels. If each row is a trial, give --layout trials; "
            "if a whole channel, --layout channels."
        )
    return chosen


def choose_signals(
    names: Sequence[str], rates: Sequence[float], asked: str, notes: list[str]
) -> list[int]:
    """For files whose signals each have a rate: by default the fastest of those called EMG."""
    every = range(len(names))
    possible = named_electrodes(names) or list(every)
    emg = [index for index in possible if "emg" in names[index].lower()] or possible
    fastest = max((rates[index] for index in emg), default=0.0)
    chosen = choose_channels(names, [i for i in emg if same_rate(rates[i], fastest)], asked)
    require_one_rate([rates[index] for index in chosen])
    if not asked:
        note_left_out([names[index] for index in every if index not in chosen], notes)
    return chosen


def same_rate(one: float, other: float) -> bool:
    return abs(one - other) <= 1e-4 * other


def require_one_rate(rates: Sequence[float]) -> None:
    for rate in rates:
        if not same_rate(rate, rates[0]):
            raise EmgError(
                f"The channels have different rates, {rates[0]:g} and {rate:g} Hz. "
                "Choose some of one rate with --channels."
            )


def note_left_out(names: Sequence[str], notes: list[str]) -> None:
    if names:
        notes.append(f"Not taken for electrodes: {listed(names, 4)}. --channels overrides this.")


def _find(word: str, names: Sequence[str], ranked: Sequence[int]) -> Sequence[int]:
    if match := re.fullmatch(r"(\d{1,9})(?:\s*-\s*(\d{1,9}))?", word):
        first, last = int(match[1]), int(match[2] or match[1])
        if not 1 <= first <= last <= len(ranked):
            raise EmgError(f"There is no channel {word}. Give --channels from 1 to {len(ranked)}.")
        return ranked[first - 1 : last]
    for spell in (str, str.casefold):
        if found := [index for index in ranked if spell(names[index]) == spell(word)]:
            return found[:1]
    known = listed([names[index] for index in ranked])
    raise EmgError(f"There is no channel {word[:60]!r}. Give --channels from: {known}.")
