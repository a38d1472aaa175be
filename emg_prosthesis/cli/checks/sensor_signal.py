"""The part of `doctor` that listens to a sensor and judges its signal."""

import time
from collections.abc import Callable

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.cli.checks.report import Findings
from emg_prosthesis.signal.electrodes.states import FLAT, STATE_NAMES
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.checkup import check_channel, doubt_envelope
from emg_prosthesis.sources.supervision.backlog import BacklogGuard
from emg_prosthesis.sources.supervision.rate import differs, measure_rate
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource

LISTEN_SECONDS = 2.0


def listen(
    source: Source, meanwhile: Callable[[float], None] = lambda seconds: None
) -> tuple[Array, int, float | None, str]:
    """Samples, how many were lost, their measured rate, and what is wrong with their delivery."""
    assert source.info
    guard, start, parts, arrivals = BacklogGuard(), time.monotonic(), [], []
    source.read(start)
    lost = count = 0
    while (now := time.monotonic()) - start < LISTEN_SECONDS:
        if blocks := source.read(now):
            parts += [block.samples for block in blocks]
            guard.is_live(new := sum(len(b.samples) for b in blocks), source.info.rate, now)
            count, lost = count + new, lost + sum(block.lost for block in blocks)
            arrivals.append((now, count + lost))
        meanwhile(now - start)
        time.sleep(0.01)
    width = len(source.info.channels)
    samples = np.concatenate([np.empty((0, width)), *(p for p in parts if p.shape[1] == width)])
    return samples, lost, measure_rate(arrivals), guard.problem(now) or source.problem


def check_signal(report: Findings, source: Source) -> Array | None:
    samples, lost, rate, problem = listen(source)
    info = source.info
    assert info
    if rate is None:
        report.problem(problem or "The samples stopped. Check the cable.")
        return None
    kind = "an envelope" if info.envelope else "raw EMG"
    count = f"{len(info.channels)} channel{'s' * (len(info.channels) > 1)}"
    report.line(f"{count} of {kind} at {info.rate:g} Hz (measured: {rate:.0f} Hz)")
    for note in source.notes:
        if note not in problem:
            report.line(note, "note")
    guessed = isinstance(source, DeviceSource) and source.settings.signal == "auto"
    if problem:
        report.problem(problem)
    elif differs(rate, info.rate):
        report.problem("The rate is not steady. Sample from a timer, as firmware/emg_sampler does.")
    elif guessed and (doubt := doubt_envelope(samples, info)):
        report.problem(doubt)
    if lost and "bursts" not in problem:  # Each pause between them counts as a loss.
        report.problem(f"{lost} samples were lost. Check the cable, the supply and the baud.")
    for name, column in zip(info.channels, samples.T, strict=True):
        channel = check_channel(column, info)
        figures = (
            f"mean {channel.mean:.4g}, noise {channel.noise:.3g}, {channel.clipped:.0%} clipped"
        )
        if channel.hum:
            figures += f", {channel.hum:.0%} hum at {channel.mains:g} Hz"
        if channel.advice:
            advice = channel.advice
            if channel.state == FLAT and len(info.channels) > 1:
                advice += " If it is no electrode, choose the others with --channels."
            report.problem(f"{name} is {STATE_NAMES[channel.state]}: {figures}. {advice}")
        else:
            report.line(f"{name}: {figures}")
    return samples
