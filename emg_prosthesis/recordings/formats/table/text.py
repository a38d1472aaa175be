"""A text file as blocks of lines, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.limits import MAX_LINE_LENGTH, MAX_WHOLE_TEXT_BYTES

BLOCK_LENGTH = 1 << 19
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


@dataclass(frozen=True)
class LineBlock:
    """`first` is the number of the first line. With `cut`, the last one has no line end."""

    first: int
    lines: list[str]
    cut: bool = False


class TextFile:
    def __init__(self, path: Path, encoding: str) -> None:
        self._path = path
        self._encoding = _encoding(path, encoding)
        #: Some bytes were not UTF-8, and were taken for Windows-1252.
        self.guessed = False

    def blocks(self, progress: Callable[[int], object] | None = None) -> Iterator[LineBlock]:
        errors = "surrogateescape" if self._encoding == "utf-8" else "replace"
        first, rest = 1, ""
        with self._path.open(encoding=self._encoding, errors=errors) as file:
            while text := file.read(BLOCK_LENGTH):
                if progress:
                    progress(len(text))
                text = rest + text
                if "\0" in text:  # A power cut leaves long runs of them.
                    text = re.sub("\0+", "\0", text)
                *lines, rest = text.split("\n")
                for index, line in enumerate([*lines, rest]):
                    if len(line) > MAX_LINE_LENGTH:
                        raise EmgError(
                            f"Line {first + index} is longer than the limit of {MAX_LINE_LENGTH} "
                            "characters. If each line is a whole channel, give --layout channels; "
                            "if a trial, --layout trials."
                        )
                if not text.isascii() or "\x1b" in text:
                    lines = list(map(self._mended, lines))
                if '"' in text:
                    _join_quoted(lines)
                yield LineBlock(first, lines)
                first += len(lines)
        if rest.strip("\0"):
            yield LineBlock(first, [self._mended(rest)], cut=True)

    def whole(self) -> str:
        if self._path.stat().st_size > MAX_WHOLE_TEXT_BYTES:
            raise EmgError(
                f"Text of this form has a limit of {MAX_WHOLE_TEXT_BYTES // 10**6} MB. "
                "Split it, or save it as CSV with a sample on each line."
            )
        return self._path.read_text(self._encoding, "replace").lstrip("\ufeff")

    def start(self) -> str:
        with self._path.open(encoding=self._encoding, errors="replace") as file:
            return file.read(MAX_LINE_LENGTH).lstrip("\ufeff")

    def later_lines(self) -> list[str]:
        """Some whole lines from three quarters of the way through a long file."""
        size = self._path.stat().st_size
        if size < BLOCK_LENGTH or self._encoding.startswith(("utf-16", "utf-32")):
            return []
        with self._path.open("rb") as file:
            file.seek(size * 3 // 4)
            return file.read(1 << 15).decode(self._encoding, "replace").splitlines()[1:-1]

    def _mended(self, line: str) -> str:
        line, mended = _NOT_UTF8.subn(_as_windows_1252, line)
        line = _COLOUR.sub("", line).lstrip("\ufeff").replace("\xa0", " ")
        if mended:
            self.guessed = True
            line = "".join(c if c.isascii() or c.isprintable() else "\ufffd" for c in line)
        return line


def _as_windows_1252(match: "re.Match[str]") -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _join_quoted(lines: list[str]) -> None:
    """A line break inside a quoted cell becomes a space. The lines keep their numbers."""
    for index in range(len(lines) - 1):
        line, after = lines[index : index + 2]
        if line.count('"') % 2 and after.count('"') % 2 and len(line + after) < MAX_LINE_LENGTH:
            opens = line.rpartition('"')[0][-1:] in ",;\t "
            closes = after.partition('"')[2][:1] in ",;\t"
            if opens and closes:
                lines[index : index + 2] = [f"{line} {after}", ""]


def _encoding(path: Path, asked: str) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8"
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 3 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(re.findall(rb"[\x01-\x08\x0e-\x1a]", start)) > max(20, len(start) / 25):
        raise EmgError(
            "This is not text, nor another format that is read. Export it as CSV or EDF.\n"
            "If it holds bare numbers, give their type and the channels, as in --layout int16:8."
        )
    try:
        b"0\n".decode(asked or "utf-8", "replace")
    except (LookupError, ValueError) as error:
        raise EmgError(f"--encoding does not know {asked!r}. Try cp1252, cp1251 or gbk.") from error
    return asked or "utf-8"
