"""The part of `doctor` that talks to the devices which the user named."""

import shlex
import time
from contextlib import ExitStack, closing
from dataclasses import replace

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.bringup.options import flag
from emg_prosthesis.bringup.recognition import CONNECT_SECONDS, Device, await_source, recognise
from emg_prosthesis.cli.checks.report import Findings
from emg_prosthesis.cli.checks.sensor_signal import check_signal, listen
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.repertoire import Repertoire
from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.servos.servo_hand import ServoHand
from emg_prosthesis.hands.supervisor import Supervisor
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.base import Source
from emg_prosthesis.wire.port import LinkError

WIGGLE_RADIANS = 0.2
MOST_SERVO_NOISE = 2.0  # times the noise with the servos still


def check_devices(
    report: Findings,
    source_settings: SourceSettings | None,
    hand_settings: HandSettings | None,
    unnamed: bool,
    move: bool,
) -> None:
    with ExitStack() as cleanup:
        source = supervisor = quiet = None
        if source_settings:
            report.heading(f"{source_settings.port or source_settings.source}: relax your arm")
            sensor = _recognised(report, source_settings) if unnamed else source_settings
            if sensor and (source := _connect(report, sensor, cleanup)):
                quiet = check_signal(report, source)
        if hand_settings:
            report.heading(f"The {hand_settings.hand} hand")
            hand = cleanup.enter_context(closing(open_hand(hand_settings)))
            supervisor = _check_hand(report, Supervisor(hand, enable=move))
        if move and source and supervisor and quiet is not None:
            _check_servo_noise(report, source, supervisor, quiet)


def _recognised(report: Findings, settings: SourceSettings) -> SourceSettings | None:
    """The settings for the sensor that is on the port, if one is."""
    try:
        device = recognise(settings.port, settings.baud)
    except LinkError as error:
        problem, *hints = str(error).splitlines()
        report.problem(problem)
        for hint in hints:
            report.line(hint, "")
        return None
    if device.name != settings.source or device.hand:
        report.line(f"This is {device.description}. Use it with {as_words(device)}")
    return replace(settings, source=device.name, port=device.port) if device.is_sensor else None


def as_words(device: Device) -> str:
    return " ".join(f"{flag(name)} {shlex.quote(value)}" for name, value in device.options.items())


def _connect(report: Findings, settings: SourceSettings, cleanup: ExitStack) -> Source | None:
    source = cleanup.enter_context(closing(open_source(settings)))
    if problem := await_source(source):
        source.close()
        report.problem(problem)
    return None if problem else source


def _check_hand(report: Findings, supervisor: Supervisor) -> Supervisor | None:
    deadline = time.monotonic() + CONNECT_SECONDS
    while not (supervisor.reading or supervisor.problem) and time.monotonic() < deadline:
        time.sleep(0.01)
        supervisor.step(time.monotonic())
    if supervisor.problem or not (reading := supervisor.reading):
        report.problem(supervisor.problem or "It does not answer. Check its cable and power.")
        return None
    if not supervisor.hand.measured:
        report.line("The controller answers. Its servos cannot report, so they are not checked.")
    else:
        hottest = "" if reading.temperature is None else f", at most {reading.temperature:.0f} °C"
        report.line(f"Every servo answers{hottest}.")
    own = supervisor.hand.repertoire
    shown = Repertoire({**load_poses(), **own.poses}, own.driven).shown().poses
    if lacking := [name for name in load_poses() if name not in shown]:
        report.line(f"It has no motor for: {', '.join(lacking)}.", "")
    if isinstance(supervisor.hand, ServoHand) and not supervisor.hand.profile.poses:
        report.line("The hand file has no poses, so grips may not close. See docs/hardware.md.", "")
    return supervisor


def _check_servo_noise(report: Findings, source: Source, hand: Supervisor, quiet: Array) -> None:
    report.heading("Servo noise: the fingers move a little; keep your arm relaxed")
    fingers = [index for index, name in enumerate(hand.names) if name.endswith("_mcp")]
    names, start = [hand.names[index] for index in fingers], hand.position[fingers]
    away = np.where(start > 2 * WIGGLE_RADIANS, -WIGGLE_RADIANS, WIGGLE_RADIANS)

    def wiggle(seconds: float) -> None:
        angles = start + away * np.sin(2 * np.pi * seconds) ** 2
        hand.follow(names, [(0.03, angles.tolist())], time.monotonic())
        hand.step(time.monotonic())

    moving = listen(source, wiggle)[0]
    hand.stop()
    hand.step(time.monotonic())
    if len(moving) < len(quiet) / 2:
        report.problem("The EMG stops when the servos move. Give the servos their own supply.")
        return
    ratio = (moving.std(axis=0) / np.maximum(quiet.std(axis=0), 1e-12)).max()
    if ratio > MOST_SERVO_NOISE:
        report.problem(
            f"The servos make the EMG {min(ratio, 999):.0f} times noisier. Give them their own "
            "supply, and keep their wires away from the electrodes."
        )
    else:
        report.line(f"The noise is {ratio:.1f} times that with the servos still.")
