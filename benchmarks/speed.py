"""Prints the speed tables of docs/figures.md. The signal is the simulator's: only time counts."""

from __future__ import annotations

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

import numpy as np

from benchmarks.common.peer import ask_peer
from benchmarks.common.tables import print_figures, print_table
from benchmarks.running import live
from benchmarks.running.exported import exported, run_harness
from emg_prosthesis.control import Pipeline
from emg_prosthesis.learning import save_model, train
from emg_prosthesis.learning.model import Model
from emg_prosthesis.nodes.main import ros_context
from emg_prosthesis.signal.windows import STEP_SECONDS, WINDOW_SECONDS
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording

TWO_MINUTES = 120 / 21 - 0.3  # seconds of each of 21 contractions
ROUNDS = 7  # ours and the peer's in turn, because a machine's speed wanders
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


def c_microseconds(model: Model, samples: np.ndarray) -> float:
    """Return what the exported core takes for one step's samples and their decision."""
    with tempfile.TemporaryDirectory() as scratch:
        rows = run_harness(exported(model.light(), Path(scratch)), samples, on_m4f=False)
    return float(np.median(rows[:, 2])) / 1000


def library(given: argparse.Namespace) -> None:
    recording = simulated_recording(seconds=TWO_MINUTES)
    model, samples = train(recording), simulated_recording(seed=1).samples
    windows, decisions, offline = len(Pipeline(model).push(samples)), [], []
    for _ in range(ROUNDS):
        decisions.append({"Ours": decision_microseconds(model, samples)})
        offline.append({"Ours": windows / median_seconds(lambda: Pipeline(model).push(samples))})
        if given.peer:
            (peer,) = ask_peer(given.peer, "speed", [{"samples": samples}])
            decisions[-1]["LibEMG"], offline[-1]["LibEMG"] = peer["decision"], peer["offline"]
    decision, rate = (
        {who: float(np.median([each[who] for each in rounds])) for who in rounds[0]}
        for rounds in (decisions, offline)
    )
    if given.peer:
        decision["Factor"] = decision["LibEMG"] / decision["Ours"]
        rate["Factor"] = rate["Ours"] / rate["LibEMG"]
    rows = {"one decision, us": decision, "offline windows a second": rate}
    rows["one decision in C, us"] = {"Ours": (in_c := c_microseconds(model, samples))}
    if given.peer:
        peers = decision["LibEMG"]
        rows["one decision in C, us"] |= {"LibEMG": peers, "Factor": peers / in_c}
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
    rows, times = {}, {}
    with tempfile.TemporaryDirectory() as scratch, ros_context():
        home = Path(scratch)
        save_model(train(simulated_recording(seconds=TWO_MINUTES)), home / "model")
        for name, composed in (("composed", True), ("separate", False)):
            port = live.free_port()
            options = {"model": home / "model", "script": live.SCRIPT, "console_port": port}
            commands = live.commands(options, composed)
            starts = [_start_seconds(commands, home) for _ in range(ROUNDS)]
            times[f"start to first decision, {name}, s"] = float(np.median(starts))
            running = live.Graph(commands, home)
            try:
                running.wait_for(lambda g=running: g.decisions)
                running.watch(4)
                rows[name] = _measured(running, given.seconds, teaching=False)
                with live.open_page(port):
                    rows[f"{name}, console open"] = _measured(running, given.seconds, False)
                    rows[f"{name}, console open, teaching"] = _measured(
                        running, given.seconds, True
                    )
                times[f"teach to first new model, {name}, ms"] = _teaching_delay(running)
            finally:
                running.close()
    print_table("Graph", rows)
    processing = rows["composed"]["p99 ms"]
    times["controller delay, ms"] = 1000 * (WINDOW_SECONDS + STEP_SECONDS) / 2 + processing
    print_figures("Time", times)


def _start_seconds(commands: list[list[str]], home: Path) -> float:
    with closing(live.Graph(commands, home)) as running:
        running.wait_for(lambda: running.decisions)
        return running.decisions[0][0] - running.started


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
        **({"Control, % of a core": load[0]} if len(running.processes) == 1 else {}),
        "All, % of a core": load.sum(),
        "MB": running.megabytes(),
        "MB, libraries shared": running.shared_out_megabytes(),
        "Missed decisions": (samples[-1] - samples[0]) // 25 + 1 - len(samples),
    }


def _teaching_delay(running: live.Graph) -> float:
    """The median, with the forearm already making the gesture, as a wearer would be."""
    from std_msgs.msg import String

    from emg_prosthesis.msg import ModelUpdate

    arrivals, delays = [], []
    running.node.create_subscription(
        ModelUpdate, "trainer/model", lambda _: arrivals.append(time.monotonic()), 1, raw=True
    )
    perform = running.node.create_publisher(String, "emg/perform", 1)
    running.wait_for(perform.get_subscription_count)
    perform.publish(String(data="pinch"))
    for _ in range(5):
        running.watch(1.0)
        arrivals.clear()
        asked = time.monotonic()
        running.teach("pinch")
        delays.append(arrivals[0] - asked)
    return 1000 * float(np.median(delays))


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
