"""Prints the speed tables of docs/figures.md. The signal is the simulator's: only time counts."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from emg_prosthesis._process import use_one_blas_thread

use_one_blas_thread()

import numpy as np

from benchmarks import live
from benchmarks.peer import ask_peer
from benchmarks.tables import print_figures, print_table
from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning import save_model, train
from emg_prosthesis.learning.model import Model
from emg_prosthesis.nodes.main import ros_context
from emg_prosthesis.sources.simulator import simulated_recording

TWO_MINUTES = 120 / 21 - 0.3  # seconds of each of 21 contractions
SIZES = [(2, 1000), (8, 1000), (16, 1000), (32, 1000), (64, 1000), (64, 2000)]
SIZES += [(8, 200), (8, 2000), (8, 10_000)]


def median_seconds(work: Callable[[], object], runs: int = 5) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def decision_microseconds(model: Model, samples: np.ndarray) -> float:
    pipeline, step = Pipeline(model), model.recipe.step
    chunks = [samples[start : start + step] for start in range(0, len(samples) - step, step)]
    return 1e6 * float(np.median([median_seconds(lambda c=c: pipeline.push(c), 1) for c in chunks]))


def library(given: argparse.Namespace) -> None:
    recording, samples = (
        simulated_recording(seconds=TWO_MINUTES),
        simulated_recording(seed=1).samples,
    )
    model = train(recording)
    windows = len(Pipeline(model).push(samples))
    ours = {
        "one decision, us": decision_microseconds(model, samples),
        "offline windows a second": windows / median_seconds(lambda: Pipeline(model).push(samples)),
    }
    rows = {name: {"Ours": value} for name, value in ours.items()}
    if given.peer:
        peer = ask_peer(given.peer, "speed", samples=samples)
        decision, offline = rows.values()
        decision.update({"LibEMG": peer["decision"], "Factor": peer["decision"] / decision["Ours"]})
        offline.update({"LibEMG": peer["offline"], "Factor": offline["Ours"] / peer["offline"]})
    command = [sys.executable, "-m", "emg_prosthesis", "--help"]
    rows["training on two minutes, s"] = {"Ours": median_seconds(lambda: train(recording))}
    rows["--help, s"] = {
        "Ours": median_seconds(lambda: subprocess.run(command, capture_output=True))
    }
    print_table("Measure", rows)


def growth(given: argparse.Namespace) -> None:
    rows = {}
    for channels, rate in SIZES:
        recording = simulated_recording(seconds=1.0, rate=rate, channels=channels)
        cost = decision_microseconds(train(recording), recording.samples)
        rows[f"{channels} at {rate} Hz"] = {"One decision, us": cost, "% of real time": cost / 250}
    print_table("Channels", rows)


def graph(given: argparse.Namespace) -> None:
    rows, starts = {}, {}
    with tempfile.TemporaryDirectory() as scratch, ros_context():
        home = Path(scratch)
        save_model(train(simulated_recording(seconds=TWO_MINUTES)), home / "model")
        for name, composed in (("composed", True), ("separate", False)):
            port = live.free_port()
            options = {"model": home / "model", "script": live.SCRIPT, "console_port": port}
            running = live.Graph(live.commands(options, composed), home)
            try:
                running.wait_for(lambda g=running: g.decisions)
                starts[f"{name}, s"] = running.decisions[0][0] - running.started
                running.watch(4)
                rows[name] = _measured(running, given.seconds, teaching=False)
                with live.open_page(port):
                    rows[f"{name}, console open"] = _measured(running, given.seconds, False)
                    rows[f"{name}, console open, teaching"] = _measured(
                        running, given.seconds, True
                    )
            finally:
                running.close()
    print_table("Graph", rows)
    print_figures("Start to first decision", starts)


def _measured(running: live.Graph, seconds: float, teaching: bool) -> dict[str, float]:
    start, used, gestures = time.time(), running.cpu_seconds(), ["close", "open"]
    while teaching and time.time() < start + seconds:
        running.teach(gestures[0])
        gestures.reverse()
    running.watch(start + seconds - time.time())
    load = 100 * (running.cpu_seconds() - used) / (time.time() - start)
    median, p99 = np.percentile(running.latencies(start), [50, 99]).tolist()
    samples = [sample for published, _, sample, _ in running.decisions if published > start]
    return {
        "Sample to command, median ms": median,
        "p99 ms": p99,
        "% of a core": load,
        "MB": running.megabytes(),
        "Missed decisions": (samples[-1] - samples[0]) // 25 + 1 - len(samples),
    }


def main() -> None:
    tables = {part.__name__: part for part in (library, growth, graph)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", type=Path, help="the Python of an environment with LibEMG")
    parser.add_argument("--only", nargs="+", choices=tables, default=list(tables))
    parser.add_argument("--seconds", type=float, default=20.0, help="of each state of the graph")
    given = parser.parse_args()
    for name in given.only:
        tables[name](given)


if __name__ == "__main__":
    main()
