"""What a sketch prints, whether it comes from a serial port or from a saved log."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from emg_prosthesis.recordings.assembly.signal_names import Role, role_of
from emg_prosthesis.recordings.formats.table.cells import MISSING

MAX_LINE = 2048
_NUMBER = r"[-+]?(?:[0-9]{1,20}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})(?:[eE][-+]?[0-9]{1,2})?"
_SEPARATORS = re.compile(r"[,;|\s]+")
_PLAIN = re.compile(rf"{_NUMBER}(?:[,;|\s]+{_NUMBER})*")
_NAME = r"[^\W\d][\w .()\[\]-]{0,60}?"
_ITEM = re.compile(
    rf">?(?:(?P<label>{_NAME}) ?[:=][ \t]*)?"
    rf"(?:(?P<value>{_NUMBER})(?: ?(?:[muµ]?V|%|ms|us))?|(?P<word>[$#@]?[^\W\d][\w-]{{0,40}}[.!]*))"
    r"(?:[,;|\s]+|$)"
)
# >name:value, with an optional time before the value, and a unit and flags after it.
_TELEPLOT = re.compile(rf">([^:]{{1,60}}):(?:{_NUMBER}:)?({_NUMBER})(?:§[^|]*)?(?:\|[a-z,]*)?")
_WRAPPED = re.compile(r"b'(.*?)(?:\\[rn])*'|[\[(<{]([^\[\](){}<>]*)[\])>}]")
# Serial Port Plotter's `$512 300;`, and a line that a script has saved in quotes.
_FRAMED = re.compile(r'\$([-+\d. ]+)|"([^"]*)"')
# Words, in which a digit may only end a name. Teleplot marks its text with |t.
_STATUS = re.compile(
    r"[^\w,;\t\0\ufffd]*[^\W\d_]{2}(?:[^\d,;\t\0\ufffd]|(?<=[a-zA-Z])\d(?= ))*(?<![:=])"
    r"|[-=*_]{3,}|>.*\|t"
)
_TAG = re.compile(r".*e[mx]g.*|(ch|a)\d\d?|(imu|acc(el)?|gyro?|mag|quat|ori)\d?", re.IGNORECASE)
_EDGES = " \t,;|"

#: A label for each of a line's values, empty where it has none.
Shape = tuple[str, ...]


class Line(NamedTuple):
    shape: Shape
    values: list[str]
    #: Whatever else it says, such as a state.
    words: tuple[str, ...] = ()
    #: A word that is no label comes first, as it does in `Calibrating 3`.
    wordy: bool = False


def parse_line(text: str) -> Line | None:
    """None unless the line holds a number, and all of it is understood."""
    if len(text) > MAX_LINE:
        return None
    text = text.strip(_EDGES)
    if text.startswith(('{"', '{ "', "{'")):
        return _json_line(text if '"' in text else text.replace("'", '"'))
    if wrapped := _WRAPPED.fullmatch(text) or _FRAMED.fullmatch(text):
        text = (wrapped[1] or wrapped[2] or "").strip(_EDGES)
    if _PLAIN.fullmatch(text):
        values = _SEPARATORS.split(text)
        return Line(("",) * len(values), values)
    if plotted := _TELEPLOT.fullmatch(text):
        return Line((plotted[1].strip(),), [plotted[2]])
    return _worded_line(re.sub(r"(?<=[:=]) ?[\[(]([^\[\]()]*)[\])]", r"\1", text))


def is_status(text: str) -> bool:
    """Words on a line of their own, such as `Relaxed`. They take no sample's place."""
    text = text.strip()
    return len(text) < 200 and bool(_STATUS.fullmatch(text)) and not _is_failed_number(text)


def _is_failed_number(text: str) -> bool:
    last = re.split(r"[:=\s]+", text)[-1]
    return last == "ovf" or bool(last and MISSING.fullmatch(last))


def _worded_line(text: str) -> Line | None:
    labels, values, words, label, position, wordy = [], [], [], "", 0, False
    while position < len(text):
        if not (item := _ITEM.match(text, position)):
            return None
        position = item.end()
        if item["value"]:
            label = (item["label"] or label).strip()
            labels.append(label)
            values.append(item["value"])
        elif _is_failed_number(item["word"]):
            return None
        elif not item["label"] and _is_tag(item["word"]):
            label = item["word"].lstrip("$#@")
        else:
            words.append(item["word"])
            wordy, label = wordy or not values, ""
    return Line(tuple(labels), values, tuple(words), wordy) if values else None


def _is_tag(word: str) -> bool:
    """Such as EMG or IMU: it says what the numbers after it are."""
    return word[0] in "$#@" or bool(_TAG.fullmatch(word))


def _json_line(text: str) -> Line | None:
    try:
        leaves = list(_leaves("", json.loads(text)))
    except (ValueError, RecursionError):
        return None
    numbers = [(name, value) for name, value in leaves if re.fullmatch(_NUMBER, value)]
    words = tuple(value for name, value in leaves if role_of(name) is Role.LABEL)
    words = tuple(word for word in words if not re.fullmatch(_NUMBER, word))
    shape, values = tuple(name for name, _ in numbers), [value for _, value in numbers]
    return Line(shape, values, words) if values else None


def _leaves(name: str, content: object) -> Iterator[tuple[str, str]]:
    if isinstance(content, dict):
        for key, value in content.items():
            yield from _leaves(f"{name} {key}".strip(), value)
    elif isinstance(content, list):
        for value in content:
            yield from _leaves(name, value)
    elif content is not None:
        yield name, str(content)


@dataclass(frozen=True)
class Printout:
    #: A name for each value of a sample, empty where it has none.
    names: tuple[str, ...]
    #: The lines of one sample. Usually there is one.
    shapes: tuple[Shape, ...]
    #: Lines that come regularly but belong to no sample, such as a slower sensor's.
    asides: frozenset[Shape] = frozenset()
    wordy: bool = False


def find_printout(texts: Sequence[str]) -> Printout | None:
    """The shape that most lines have, which banners and a torn first line do not."""
    lines = list(map(parse_line, texts))
    seen = Counter(line.shape for line in lines if line)
    regular = [shape for shape, count in seen.most_common() if count >= 4]
    if not regular:
        return None
    signals = [s for s in regular if any(role_of(label) is not Role.OTHER for label in s)]
    main = (signals or regular)[0]
    shapes = [main]
    if any(main):
        # Sorted, because a stream of one value a line can be joined at any point of its cycle.
        shapes = sorted(s for s in regular if any(s) and 0.7 < seen[s] / seen[main] < 1.4)
    names = _distinct([label for shape in shapes for label in shape])
    if not any(main):
        headers = (_header(text) for text, line in zip(texts, lines, strict=True) if line is None)
        names = next((header for header in headers if len(header) == len(main) > 1), names)
    wordy = sum(line.wordy for line in lines if line and line.shape == main) >= 4
    # A torn line has the same labels as a whole one.
    own = {label for shape in shapes for label in shape}
    asides = frozenset(shape for shape in seen if all(shape) and own.isdisjoint(shape))
    return Printout(names, tuple(shapes), asides, wordy)


def _distinct(labels: list[str]) -> tuple[str, ...]:
    """`EMG: 512,300` has EMG1 and EMG2."""
    return tuple(
        f"{label}{labels[: index + 1].count(label)}" if label and labels.count(label) > 1 else label
        for index, label in enumerate(labels)
    )


def _header(text: str) -> tuple[str, ...]:
    names = tuple(word.strip(" :") for word in re.split(r"[,;\t]", text.strip(_EDGES)))
    usable = all(re.fullmatch(_NAME, name) for name in names) and len(set(names)) == len(names)
    return names if usable and not any(map(_is_failed_number, names)) else ()


class SampleJoiner:
    """Puts the lines of each sample together."""

    def __init__(self, printout: Printout) -> None:
        self._printout = printout
        self._parts: dict[Shape, Line] = {}
        #: How many lines have been neither part of a sample nor harmless.
        self.damaged = 0

    def add(self, text: str) -> Line | None:
        """The sample that this line completes, if any."""
        printout, line = self._printout, parse_line(text)
        if line and line.wordy and not printout.wordy:
            return None
        if line is None or line.shape not in printout.shapes:
            self.damaged += not (line.shape in printout.asides if line else is_status(text))
            return None
        if len(printout.shapes) == 1:
            return line
        self._parts[line.shape] = line
        if len(self._parts) < len(printout.shapes):
            return None
        parts = [self._parts.pop(shape) for shape in printout.shapes]
        values = [value for part in parts for value in part.values]
        return Line(printout.names, values, tuple(word for part in parts for word in part.words))
