"""Logs of what a sketch prints: `10:03:27.691 -> 512,300`, `flex:512,ext:300` and the like."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from emg_prosthesis.recordings.assembly.signal_names import role_of
from emg_prosthesis.recordings.formats.table.cells import is_comment
from emg_prosthesis.recordings.formats.table.printed_lines import (
    Printout,
    SampleJoiner,
    find_printout,
    is_status,
    parse_line,
)
from emg_prosthesis.recordings.formats.table.text import LineBlock

# The Arduino IDE's, and those of terminals such as PlatformIO's and minicom's.
_STAMP = re.compile(r"(\d\d?:\d\d:\d\d[.:]\d+) -?> ?|\[(?:[\d-]{10} )?(\d\d?:\d\d:\d\d[.:]\d+)\] ")
_SAMPLED_LINES = 200


def rewriter(lines: list[str]) -> Callable[[Iterator[LineBlock]], Iterator[LineBlock]] | None:
    filled = [line for line in lines if line.strip()]
    sample = filled[len(filled) // 2 :][:_SAMPLED_LINES]
    stamped = 2 * sum(bool(_STAMP.match(line)) for line in sample) > len(sample)
    texts = [_unstamped(line)[1] for line in sample]
    parsed = list(filter(None, map(parse_line, texts)))
    statuses = sum(map(_is_remark, texts))
    labelled = sum(any(line.shape) for line in parsed)
    printed = sum(text.startswith(("b'", "$")) for text in texts)
    # With no stamp or label it is a plain table, which has more ways to write a number.
    if not stamped and 2 * (labelled + printed) <= len(sample) - statuses:
        return _without_remarks if statuses >= 3 and parsed else None
    # A header is of use too, but only one that stands above the rows.
    start = [_unstamped(line)[1] for line in filled[:20]]
    printout = find_printout([*(text for text in start if not parse_line(text)), *texts])
    if printout is None or 2 * len(parsed) <= len(sample) - statuses:
        return None
    if not (stamped or statuses or len(printout.shapes) > 1) and _is_table(filled[0], sample[0]):
        return None
    samples = list(filter(None, map(SampleJoiner(printout).add, texts)))
    worded = 2 * sum(bool(line.words) for line in samples) > len(samples)
    return partial(_rewrite, printout=printout, stamped=stamped, worded=worded)


def _is_table(first: str, row: str) -> bool:
    """It has a name for each cell, although some cell looks like a tag."""
    alike = any(first.count(mark) == row.count(mark) > 0 for mark in ",;\t")
    return alike and not re.search(r"(^|[,;:=\s])[-+.]?\d", first) and not re.search("[:=]", row)


def _is_remark(text: str) -> bool:
    """A repeated header is none: another recording starts there."""
    named = role_of(text) and not re.search(r"\s[a-zA-Z]{4}", text)
    return is_status(text) and not named and not text.rstrip().endswith(("[", "]"))


def _without_remarks(blocks: Iterator[LineBlock]) -> Iterator[LineBlock]:
    started = False  # Words above the rows are a title or a header.
    for block in blocks:
        lines = []
        for line in block.lines:
            started = started or parse_line(line) is not None
            lines.append("" if started and _is_remark(line) else line)
        yield replace(block, lines=lines)


def _unstamped(line: str) -> tuple[str, str]:
    stamp = _STAMP.match(line)
    return (stamp[1] or stamp[2], line[stamp.end() :]) if stamp else ("", line)


def _rewrite(
    blocks: Iterator[LineBlock], printout: Printout, stamped: bool, worded: bool
) -> Iterator[LineBlock]:
    joiner, started = SampleJoiner(printout), False

    def row(line: str) -> str:
        nonlocal started
        stamp, text = _unstamped(line)
        damaged = joiner.damaged
        if text.strip() and (sample := joiner.add(text)):
            started = True
            return _joined([stamp] * stamped + sample.values + [" ".join(sample.words)] * worded)
        if not started:  # A banner may state the rate.
            return f"# {text}" if re.search("[:=]", text) else ""
        return "?" * (joiner.damaged > damaged and not is_comment(text))

    names = ["time"] * stamped + list(printout.names) + [""] * worded
    header = [_joined(names)] * any(printout.names)
    for block in blocks:
        yield LineBlock(block.first - len(header), header + list(map(row, block.lines)), block.cut)
        header = []


def _joined(cells: list[str]) -> str:
    return "\t".join(re.sub(r'[\s"]', " ", cell) if not cell.isalnum() else cell for cell in cells)
