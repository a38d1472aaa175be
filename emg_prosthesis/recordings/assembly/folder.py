"""Folders of files, and files whose names say what they hold."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain, pairwise
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import REST
from emg_prosthesis.recordings.assembly.arrangement import TRIALS, Arrangement
from emg_prosthesis.recordings.assembly.cues import cued, schedule_cues
from emg_prosthesis.recordings.assembly.labels import LabelMap
from emg_prosthesis.recordings.assembly.naming import Naming, known_naming
from emg_prosthesis.recordings.options import ReadOptions
from emg_prosthesis.recordings.pieces import joined
from emg_prosthesis.recordings.recording import Contraction, Recording
from emg_prosthesis.recordings.resample import is_one_rig, stream_at_rate

Reader = Callable[[Path, ReadOptions, list[str]], Iterator[Recording]]

# The first kind that a folder has is read. The later ones often describe or accompany the earlier.
_DATA = (
    "csv tsv txt log xlsx edf bdf hea mat mcap db3",
    "lvm wav c3d xdf npy npz h5 hdf5",
    "json jsonl",
    "dat bin raw",
)
_PAPERS = re.compile(
    r"(readme|licen[cs]e|info|notes)\b.*|.*_(channels|events)\.tsv|.*-events\.txt"
    r"|(metadata|collection_details)\.json",
    re.IGNORECASE,
)


def natural_order(path: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]


def is_bag_folder(path: Path) -> bool:
    """A killed `ros2 bag record` leaves no metadata.yaml, but its files are named as usual."""
    if not path.is_dir():
        return False
    names = [file.name for file in path.iterdir()]
    part = re.compile(re.escape(path.resolve().name) + r"_\d+\.(mcap|db3)(\.zstd)?")
    described = "metadata.yaml" in names and any(re.search(r"\.(mcap|db3)", n) for n in names)
    return described or any(map(part.fullmatch, names))


def events_of(path: Path, events: str) -> Path:
    """Finds a recording's file of events. A name with `{name}` in it lies beside the recording."""
    return path.parent / events.replace("{name}", path.stem) if "{name}" in events else Path(events)


def read_files(
    path: Path, options: ReadOptions, notes: list[str], read: Reader
) -> Iterator[Recording]:
    """The pieces of a file, or of a folder's files with a break between each two."""
    if options.events and options.schedule:
        raise EmgError("--events and --schedule both say when each gesture was made. Give one.")
    if path.is_dir() and not is_bag_folder(path):
        return _read_folder(path, options, notes, read)
    naming = Naming(options.pattern) if "{" in options.pattern else known_naming([path])
    if naming and naming.match(path):
        return _read_named(path, naming, options, notes, read)
    if naming and not options.ignore_labels:
        notes.append("The file's name does not fit --pattern, so no label is taken from it.")
    return _read_named(path, None, options, notes, read)


def _read_named(
    path: Path, naming: Naming | None, options: ReadOptions, notes: list[str], read: Reader
) -> Iterator[Recording]:
    fields = (naming and naming.match(path)) or {}
    if naming and naming.rate and options.rate is None:
        options = replace(options, rate=naming.rate)
        notes.append(f"Named like {naming.origin}, so read at {naming.rate:g} Hz with its classes.")
    name = ""
    if naming and "gesture" in fields and not options.ignore_labels:
        name = LabelMap(options.labels, naming.classes(path)).name(fields["gesture"])
    if options.schedule and not options.ignore_labels:
        if "gesture" in fields and name in ("", REST):  # nothing is switched on in such a file
            options = replace(options, schedule="")
        else:
            options = cued(options, schedule_cues(options.schedule, name))
    if not fields or options.ignore_labels or options.schedule or options.events:
        yield from read(path, options, notes)
        return
    whole = joined(read(path, options, notes))
    labels = whole.contractions
    if "gesture" in fields and len(whole.gestures) < 2:
        if not name:
            labels = ()
        elif whole.gestures != (name,):
            trials = Arrangement.parse(options.layout).kind == TRIALS
            edges = sorted({0, *(whole.breaks if trials else ()), len(whole.samples)})
            spans = enumerate(pairwise(edges), 1)
            labels = tuple(
                Contraction(start, stop, name, number) for number, (start, stop) in spans
            )
    elif "gesture" in fields:
        notes.append("The labels inside the file are used, not the one in its name.")
    if "repetition" in fields:
        labels = tuple(replace(label, repetition=int(fields["repetition"])) for label in labels)
    yield replace(whole, contractions=labels)


def _read_folder(
    folder: Path, options: ReadOptions, notes: list[str], read: Reader
) -> Iterator[Recording]:
    files, naming = _find_files(folder, options, notes)
    if len(parents := {file.parent for file in files}) > 1:
        notes.append(f"Joined {len(files)} files from {len(parents)} folders into one recording.")
    first, rates = None, set[float]()
    used: defaultdict[str, set[int]] = defaultdict(set)
    told: defaultdict[str, list[Path]] = defaultdict(list)
    for file in files:
        own_notes: list[str] = []
        numbers: dict[tuple[str, int], int] = {}
        starts = True
        pieces = (p for p in _read_named(file, naming, options, own_notes, read) if len(p.samples))
        start = next(pieces)
        first = first or replace(start, name=str(file))
        _require_alike(first, start, file)
        rates.add(start.rate)
        for piece in stream_at_rate(chain([start], pieces), first.rate):
            if not len(piece.samples):
                continue
            labels = []
            for label in piece.contractions:
                key, taken = (label.gesture, label.repetition), used[label.gesture]
                if key not in numbers:
                    clash = label.repetition in taken and not (naming and naming.has_repetition)
                    numbers[key] = max(taken) + 1 if clash else label.repetition
                    taken.add(numbers[key])
                labels.append(replace(label, repetition=numbers[key]))
            breaks = tuple(sorted({0, *piece.breaks})) if starts else piece.breaks
            starts = False
            yield replace(
                piece,
                rate=first.rate,
                channels=first.channels,
                contractions=tuple(labels),
                breaks=breaks,
            )
        for note in own_notes:
            told[note].append(file.relative_to(folder))
    if len(files) > 1 and not (used or naming or options.ignore_labels):
        raise EmgError(
            f"{folder}: Its files, such as {files[0].name}, hold no labels. Say how they are "
            f"named, as in --pattern '{{gesture}}_{{repetition}}{files[0].suffix}'."
        )
    if first and max(rates) > 1.01 * min(rates):
        notes.append(
            f"The files' rates run from {min(rates):g} to {max(rates):g} Hz, as those of one "
            f"sketch do. All are read at {first.rate:g} Hz."
        )
    for note, names in told.items():
        more = f" and {len(names) - 1} more" if len(names) > 1 else ""
        notes.append(f"{names[0]}{more}: {note}")


def _find_files(
    folder: Path, options: ReadOptions, notes: list[str]
) -> tuple[list[Path], Naming | None]:
    every = [
        file
        for file in sorted(folder.rglob("*"), key=natural_order)
        if file.is_file()
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
    ]
    every, pattern = _without_excluded(every, folder, options), options.pattern
    signals = [file for file in every if not _PAPERS.fullmatch(file.name)]
    kinds = ([f for f in signals if f.suffix[1:].lower() in kind.split()] for kind in _DATA)
    data = next(filter(None, kinds), [])
    files, naming = data, None
    if pattern:
        naming = Naming(pattern)
        files = [
            f for f in (every if Path(pattern).suffix else data) if naming.match(f) is not None
        ]
    if "{" not in pattern and (naming := known_naming(files)):
        files = list(filter(naming.match, files))
    if not files and pattern and every:
        example = (data or every)[0].relative_to(folder)
        raise EmgError(f"{folder}: No file fits --pattern {pattern!r}. One is called {example}.")
    if not files:
        raise EmgError(f"{folder} holds no recording. Give a file, or name them with --pattern.")
    if others := sorted(set(data) - set(files)):
        example = others[0].relative_to(folder)
        notes.append(f"Files named otherwise are not read: {len(others)}, such as {example}.")
    return files, naming


def _without_excluded(files: list[Path], folder: Path, options: ReadOptions) -> list[Path]:
    """Leaves out the files of events, and what --exclude names: files, or folders on their way."""
    left_out = {events_of(file, options.events).resolve() for file in files if options.events}
    for glob in filter(None, map(str.strip, options.exclude.lower().split(","))):
        ends = (f"*/{glob.strip('/')}{end}" for end in ("", ".*", "/*"))
        fitting = {
            file.resolve()
            for end in ends
            for file in files
            if fnmatchcase(f"/{file.relative_to(folder)}".lower(), end)
        }
        if not fitting:
            raise EmgError(f"{folder}: No file fits --exclude {glob!r}. Check its spelling.")
        left_out |= fitting
    return [file for file in files if file.resolve() not in left_out] if left_out else files


def _require_alike(first: Recording, piece: Recording, file: Path) -> None:
    ours, theirs = piece.channels, first.channels
    if len(ours) != len(theirs) or (ours != theirs and set(ours) == set(theirs)):
        raise EmgError(
            f"{file} has {len(ours)} channels that differ from the {len(theirs)} of {first.name}. "
            "Choose the same ones with --channels, or fewer files with --exclude."
        )
    if not is_one_rig(piece.rate, first.rate):
        raise EmgError(
            f"{file} is sampled at {piece.rate:g} Hz, but {first.name} at {first.rate:g} Hz. "
            "Give --rate if they are the same, or choose fewer files with --exclude."
        )
