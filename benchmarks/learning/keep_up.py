"""Keeping up: a model that follows one unbroken stream, with no labels and no prompts."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures, score_actions, starts_a_minute
from benchmarks.control import streams
from benchmarks.learning import next_day
from benchmarks.learning.daily import mean_of
from benchmarks.sets import datasets, life_sets
from emg_prosthesis.learning import Model
from emg_prosthesis.learning.adaptation.keeping_up import Follower
from emg_prosthesis.learning.adaptation.listening import ContractionListener
from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Extractor, join_frames

#: These recordings have no `open`, so wrist extension stands in for it.
COMMON = ("wrist_extension", "close")


def cycles(
    session: Path,
    numbers: Iterable[int],
    gestures: Sequence[str] = datasets.MYO,
    scored: bool = True,
) -> list[Recording]:
    """Each of these cycles of each gesture in turn: 5 s of rest, and 5 s of the gesture."""
    pieces = []
    for number in numbers:
        for stream in streams.split_files(session):
            prompts = stream.contractions[2 * number : 2 * number + 2]
            if len(prompts) == 2 and prompts[1].gesture in gestures:
                first = prompts[0].start
                parts = (next_day.part(prompt, *next_day.SCORED) for prompt in prompts)
                labels = [replace(p, start=p.start - first, stop=p.stop - first) for p in parts]
                samples = stream.samples[first : prompts[1].stop]
                pieces.append(replace(stream, samples=samples, contractions=tuple(labels) * scored))
    return pieces


def stream_of(pieces: Sequence[Recording], turn: int = 0) -> Recording:
    """One unbroken recording, from a band that is turned by so many more electrodes."""
    whole = datasets.joined(pieces)
    return replace(whole, samples=np.roll(whole.samples, turn, axis=1), breaks=())


def new_day(session: Path, turn: int = 0) -> Recording:
    """The task `keep-up`: cycle 0, and then cycles 3 to 5, which are scored."""
    return stream_of(cycles(session, [0], scored=False) + cycles(session, (3, 4, 5)), turn)


def lopsided(session: Path, chores: Sequence[Recording], turn: int) -> Recording:
    """Only two gestures, with 10 s of a chore after each pair. The first pair is not scored."""
    pieces = []
    for number in range(6):
        chore = chores[number % len(chores)]
        pieces += cycles(session, [number], COMMON, scored=number > 0)
        pieces.append(replace(chore, samples=chore.samples[2000 * number :][:2000]))
    return stream_of(pieces, turn)


def score_keeping_up(data: Path, group: str, limit: int | None = None) -> dict[str, Figures]:
    """Each stream is played with nothing done, and with keeping up."""
    people, rows = life_sets.chores(data, group), defaultdict(list)
    for index, (first, *later) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        model, chores = next_day.calibrated(first), people[index % len(people)]
        same, turn = cycles(first, (3, 4, 5)), 1 + index % 7
        cases = [
            *(("`keep-up`", new_day(session)) for session in later),
            ("the first seven contractions, turned", stream_of(cycles(later[0], [0]), turn)),
            ("two gestures among chores, turned", lopsided(later[1], chores, turn)),
            ("a model that still fits", stream_of(same)),
            ("the same after eight minutes of chores", stream_of([*chores, *same])),
        ]
        for name, stream in cases:
            rows[f"{name}, nothing done"].append(score_actions(model, [stream]))
            rows[f"{name}, keeping up"].append(score_actions(model, [stream], keep_up=True))
        for name, keep_up in (("nothing done", False), ("keeping up", True)):
            starts = starts_a_minute(model, [stream_of([*chores[::2]])], keep_up=keep_up)
            rows[f"chores alone, {name}"].append({"starts a minute": starts})
        rows["`keep-up`, keeping up"].append(_update_times(model, new_day(later[0])))
    return {name: mean_of(found) for name, found in rows.items()}


def score_slips(data: Path, group: str, limit: int | None = None) -> Figures:
    """In each touch-up, a second fist takes the place of another gesture."""
    rows = []
    for index, (first, *later) in enumerate(life_sets.myo_wearers(data, group)[:limit]):
        for number, session in enumerate(later):
            slipped = datasets.MYO[1 + (2 * index + number) % 6]
            fists = stream_of(cycles(session, (3, 4, 5), ["close"]))
            row = {}
            for name, today in (
                ("with no slip", next_day.touch_up(session)),
                ("with a slip", touch_up_with_slip(session, slipped)),
            ):
                model = next_day.adapted(next_day.calibrated(first), today)
                wrong = score_actions(model, [fists])["wrong"] > 5
                row[f"wearings whose held fist moves a wrong joint, {name}, %"] = 100.0 * wrong
            rows.append(row)
    return mean_of(rows)


def touch_up_with_slip(session: Path, slipped: str) -> list[Recording]:
    """A touch-up in which the wearer makes a fist at the prompt for `slipped`."""
    (piece,) = cycles(session, [1], ["close"])
    fist = piece.samples[piece.contractions[1].start :]
    return [
        replace(part, samples=fist[: len(part.samples)]) if part.gestures == (slipped,) else part
        for part in next_day.touch_up(session)
    ]


def _update_times(model: Model, stream: Recording) -> Figures:
    follower, times = Follower(model), []
    frames = join_frames(list(Extractor(model.recipe).push(stream.samples[:14_000])))
    for heard in ContractionListener(model).hear(frames):
        began = time.process_time()
        follower.learn(heard)
        times.append(time.process_time() - began)
    return {"longest update, ms": 1000 * max(times)}
