"""Long runs with faults, on synthetic signal. Exits with 1 if a count is off or memory grows."""

from __future__ import annotations

import argparse
import itertools
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

import numpy as np
from tqdm import tqdm

from benchmarks.common.tables import print_figures
from benchmarks.running import live
from benchmarks.running.board import CHANNELS, FAULTS, RATE, Board, counts
from emg_prosthesis.control import Pipeline
from emg_prosthesis.gestures import REST
from emg_prosthesis.learning import Model, save_model, train
from emg_prosthesis.nodes.main import ros_context
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording
from emg_prosthesis.sources.stand_ins.virtual_forearm import Forearm

MOST_GROWTH = 5.0  # MB between the second quarter of a run and the last
DRIFT, UNACCOUNTED, GROWTH = "drift, samples", "decisions unaccounted for", "memory growth, MB"
Figures = dict[str, Any]


def due_decisions(stretches: Iterable[tuple[int, int]], model: Model) -> Iterable[int]:
    """The multiples of the step that end a whole window within these unbroken stretches."""
    step, window = model.recipe.step, model.recipe.window
    for start, stop in stretches:
        yield from range(-(-start // step) * step + window, stop + 1, step)


def memory_figures(megabytes: list[float]) -> Figures:
    quarters = [float(np.median(part)) for part in np.array_split(megabytes, 4)]
    return {
        "memory in each quarter, MB": ", ".join(f"{size:.0f}" for size in quarters),
        GROWTH: quarters[3] - quarters[1],
    }


def pipeline(model: Model, given: argparse.Namespace) -> Figures:
    """Contractions of random length. One in fifty has a gap, a dead electrode or NaN."""
    forearm, random = Forearm(RATE, CHANNELS, seed=2), np.random.default_rng(0)
    running, total = Pipeline(model), round(given.hours * 3600 * RATE)
    pushed = decided = last = faults = 0
    starts, megabytes = [0], []
    with tqdm(total=total, unit_scale=True, leave=False, disable=None) as progress:
        while pushed < total:
            count = min(int(random.integers(500, 5000)), total - pushed)
            gesture, fault = random.choice(model.gestures), int(random.integers(150))
            samples = counts(forearm.contract(gesture, random.uniform(0.3, 0.8), count))
            if fault == 0:
                starts.append(pushed)
            elif fault < 3:
                samples[:, random.integers(CHANNELS)] = (0.0, np.nan)[fault - 1]
            decisions = running.push(samples, breaks=[0] if fault == 0 else [])
            pushed, decided, faults = pushed + count, decided + len(decisions), faults + (fault < 3)
            last = decisions[-1].sample if decisions else last
            megabytes.append(live.megabytes(os.getpid()))
            progress.update(count)
    due = np.fromiter(due_decisions(itertools.pairwise([*starts, total]), model), dtype=int)
    return {
        "hours": given.hours,
        "faults": faults,
        "decisions": decided,
        UNACCOUNTED: len(due) - decided,
        DRIFT: last - int(due[-1]),
        **memory_figures(megabytes),
    }


def graph(model: Model, given: argparse.Namespace) -> Figures:
    """A round is every gesture in turn and then one fault. The model keeps up all along."""
    with tempfile.TemporaryDirectory() as scratch, ros_context():
        home, board, port = Path(scratch), Board(), live.free_port()
        save_model(model.with_choices(keep_up=True), home / "model")
        options = {"source": "serial", "port": board.port, "model": home / "model"}
        (command,) = live.commands({**options, "console_port": port}, True)
        running = live.Graph([command], home)
        try:
            signal_log = SignalLog(running, board)
            running.wait_for(lambda: running.decisions and signal_log.stretches)
            with live.open_page(port):
                figures = _rounds(running, board, model, time.monotonic() + 60 * given.minutes)
        finally:
            running.close()
            board.close()
    decided = {sample for _, _, sample, _ in running.decisions}
    # This process joins the graph and leaves it at moments of its own.
    first, last = max(min(decided), signal_log.stretches[0][0] + RATE), max(decided) - RATE
    due = {sample for sample in due_decisions(signal_log.stretches, model) if first < sample < last}
    return {
        "minutes": given.minutes,
        "gaps in the signal": len(signal_log.stretches) - 1,
        "decisions": len(decided),
        UNACCOUNTED: len(due ^ {sample for sample in decided if first < sample < last}),
        DRIFT: signal_log.drift,
        **figures,
    }


class SignalLog:
    """The unbroken stretches on emg/raw, and how far their count strays from the board's."""

    def __init__(self, running: live.Graph, board: Board) -> None:
        from emg_prosthesis.msg import EmgChunk

        self.stretches: list[tuple[int, int]] = []
        self._board, self._offsets = board, set[int]()
        running.node.create_subscription(EmgChunk, "emg/raw", self._note, 1000)

    @property
    def drift(self) -> int:
        return max(self._offsets) - min(self._offsets)

    def _note(self, chunk: Any) -> None:
        samples, start = np.reshape(chunk.samples, (-1, CHANNELS)), chunk.first_sample
        self._offsets.add(self._board.number_of(samples[0]) - start)
        if self.stretches and self.stretches[-1][1] == start:
            start = self.stretches.pop()[0]
        self.stretches.append((start, chunk.first_sample + len(samples)))


def _rounds(running: live.Graph, board: Board, model: Model, end: float) -> Figures:
    learned, megabytes = [], []
    faults, lessons = itertools.cycle((*FAULTS, "stall")), itertools.cycle(model.gestures[1:])
    while time.monotonic() < end or len(megabytes) < 4:
        # A lesson starts keeping up afresh, so only every other round has one.
        lesson = "" if len(megabytes) % 2 else next(lessons)
        for gesture in model.gestures[1:]:
            for board.gesture, seconds in ((REST, 0.8), (gesture, 1.8)):
                running.watch(seconds)
            if gesture == lesson:
                learned.append(running.teach(lesson).learned)
        board.fault = next(faults)
        if board.fault == "stall":
            running.processes[0].send_signal(signal.SIGSTOP)
        running.watch(2.0 if board.fault == "dead electrode" else 0.3)
        running.processes[0].send_signal(signal.SIGCONT)
        board.fault = ""
        megabytes.append(running.megabytes())
    running.watch(2.0)
    return {
        "faults": len(megabytes),
        "lessons learned": f"{sum(learned)} of {len(learned)}",
        **memory_figures(megabytes),
    }


def main() -> int:
    runs = {run.__name__: run for run in (pipeline, graph)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=runs, default=list(runs))
    parser.add_argument("--hours", type=float, default=24.0, help="of signal through the pipeline")
    parser.add_argument("--minutes", type=float, default=20.0, help="of the live graph")
    given = parser.parse_args()
    recording = simulated_recording(seconds=5.4)
    model, steady = train(replace(recording, samples=counts(recording.samples))), True
    for name in given.only:
        figures = runs[name](model, given)
        print_figures(name.capitalize(), figures)
        steady &= not (figures[DRIFT] or figures[UNACCOUNTED]) and figures[GROWTH] < MOST_GROWTH
    return 0 if steady else 1


if __name__ == "__main__":
    sys.exit(main())
