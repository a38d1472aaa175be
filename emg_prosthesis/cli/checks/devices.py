"""The part of `doctor` that talks to the devices which the user named."""

import time
from contextlib import ExitStack, closing, suppress

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.cli.checks.report import Report
from emg_prosthesis.cli.checks.sensor_signal import check_signal, listen
from emg_prosthesis.hands import HandSettings, open_hand
from emg_prosthesis.hands.drivers.maestro import USB_MODE_FIX
from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.hands.supervisor import Supervisor
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.devices import bitalino
from emg_prosthesis.sources.devices.serial import SILENT
from emg_prosthesis.wire.port import LinkError, Port, PortError

CONNECT_SECONDS = 30.0
WIGGLE_RADIANS = 0.2
MOST_SERVO_NOISE = 2.0  # times the noise with the servos still
# The Maestro is first, because it answers a byte that it does not know by letting go.
PROBES = ("maestro", "bitalino", "arduino", "ability", "feetech", "dynamixel")


def check_devices(
    report: Report,
    source_settings: SourceSettings | None,
    hand_settings: HandSettings | None,
    recognise: bool,
    move: bool,
) -> None:
    with ExitStack() as cleanup:
        source = supervisor = quiet = None
        if source_settings:
            report.heading(f"{source_settings.port or source_settings.source}: relax your arm")
            if source := _connect(report, source_settings, recognise, cleanup):
                quiet = check_signal(report, source)
        if hand_settings:
            report.heading(f"The {hand_settings.hand} hand")
            hand = cleanup.enter_context(closing(open_hand(hand_settings)))
            supervisor = _check_hand(report, Supervisor(hand, enable=move))
        if move and source and supervisor and quiet is not None:
            _check_servo_noise(report, source, supervisor, quiet)


def _connect(
    report: Report, settings: SourceSettings, recognise: bool, cleanup: ExitStack
) -> Source | None:
    if recognise:
        # So that an Arduino is not reset again between listening and asking.
        with suppress(PortError), closing(Port(settings.port, bitalino.BAUD)) as port:
            port.stay_awake()
    source = cleanup.enter_context(closing(open_source(settings)))
    deadline = time.monotonic() + CONNECT_SECONDS
    while not source.read(time.monotonic()) and not source.problem and time.monotonic() < deadline:
        time.sleep(0.01)
    if source.info:
        return source
    problem = source.problem or "No samples came. Check the device."
    source.close()
    if not (recognise and SILENT in problem):
        report.problem(problem)
        return None
    kind, description = _identify(settings.port)
    if kind == "bitalino":
        report.line(f"{description}. Use it with --source bitalino")
        settings = SourceSettings(kind, channels=settings.channels, port=settings.port)
        return _connect(report, settings, False, cleanup)
    if kind:
        report.line(f"This is {description}. Use it with --hand {kind} --hand-port {settings.port}")
    else:
        report.problem(f"{problem} No known hand answers either: check its power.")
        report.line(f"If it is a Maestro: {USB_MODE_FIX}", "")
    return None


def _identify(name: str) -> tuple[str, str]:
    with closing(Port(name, bitalino.BAUD)) as port:
        for kind in PROBES:
            probe = bitalino.version if kind == "bitalino" else bus_of(kind).probe
            # An adapter that cannot reach one protocol's baud may still speak the next.
            with suppress(LinkError):
                if description := probe(port):
                    return kind, description
    return "", ""


def _check_hand(report: Report, supervisor: Supervisor) -> Supervisor | None:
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
    return supervisor


def _check_servo_noise(report: Report, source: Source, hand: Supervisor, quiet: Array) -> None:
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
