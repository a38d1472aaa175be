"""emg-prosthesis doctor: check the installation, the ports, the signal and the hand."""

import argparse
import dataclasses
import importlib.util
import platform
import shutil

from emg_prosthesis._support.optional import install_advice
from emg_prosthesis._support.settings import checked
from emg_prosthesis.cli.checks.report import Findings
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import SERVO_HANDS, HandSettings
from emg_prosthesis.sources import DEVICE_SOURCES, SourceSettings

SOURCE_FLAGS = ("port", "rate", "channels", "baud", "signal", "board")
#: What each part needs: a module, and the extra that brings it.
PARTS = {
    "ROS 2": ("rclpy", "ros"),
    "this package's ROS messages": ("emg_prosthesis.msg", "ros"),
    "the web console": ("aiohttp", "console"),
    "Lab Streaming Layer": ("pylsl", "lsl"),
    "BrainFlow": ("brainflow", "brainflow"),
    "a Myo without its dongle": ("bleak", "myo"),
    "MindRove": ("mindrove", "mindrove"),
    "MuJoCo": ("mujoco", "mujoco"),
}
PROBLEMS_FOUND = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--source", choices=DEVICE_SOURCES, help="without it, what is on --port is recognised")
    for field in dataclasses.fields(SourceSettings):
        if field.name in SOURCE_FLAGS:
            add(f"--{field.name}", type=type(field.default), help=field.metadata["description"])
    add("--hand", choices=SERVO_HANDS, help="check that each servo of this hand answers")
    add("--hand-port", default="", metavar="PORT", help="the hand's serial port")
    add("--hand-profile", default="", metavar="FILE", help="the hand file")
    add("--enable", action="store_true", help="move the fingers to see if the EMG is disturbed")
    parser.epilog = "No byte is sent to a port that you do not name."


def run(arguments: argparse.Namespace) -> int:
    from emg_prosthesis.cli.checks.devices import check_devices

    given = {
        field.name: checked(field, value)
        for field in dataclasses.fields(SourceSettings)
        if field.name in SOURCE_FLAGS and (value := getattr(arguments, field.name)) is not None
    }
    source = hand = None
    if arguments.source or arguments.port:
        source = SourceSettings(source=arguments.source or "serial", **given)
    if arguments.hand:
        hand = HandSettings(arguments.hand, arguments.hand_port, arguments.hand_profile)
    elif arguments.hand_port:
        raise EmgError("A hand port was given but no hand. Add --hand, or try it as --port.")
    if arguments.enable and not (source and hand):
        raise EmgError("--enable tests the sensor against the servos. Give --port and --hand too.")
    report = Findings()
    if source or hand:
        check_devices(report, source, hand, not arguments.source, arguments.enable)
    else:
        _check_installation(report)
        _list_ports(report)
    return PROBLEMS_FOUND if report.problems else 0


def _check_installation(report: Findings) -> None:
    report.heading("Installation")
    report.line(f"Python {platform.python_version()}")
    for part, (module, extra) in PARTS.items():
        if importlib.util.find_spec(module):
            report.line(part)
        else:
            report.line(f"{part}. {install_advice(module, extra)}", "absent")


def _list_ports(report: Findings) -> None:
    from emg_prosthesis.bringup.recognition import evident_devices
    from emg_prosthesis.cli.checks.devices import as_words
    from emg_prosthesis.wire.listing import list_ports
    from emg_prosthesis.wire.port import BRLTTY_FIX, PERMISSION_FIX

    report.heading("Serial ports")
    ports = list_ports()
    for port in ports:
        text = port.device
        if port.usb:
            text += f": {port.description}, USB {port.usb[0]:04x}:{port.usb[1]:04x}"
        if port.lasting_name:
            condition = ", while it stays in this socket," * port.by_socket
            text += f". Its lasting name{condition} is {port.lasting_name}"
        if port.permitted:
            report.line(text)
        elif port.usb:
            report.problem(f"{text}. You may not open it. {PERMISSION_FIX}")
        else:
            report.line(f"{text}: built in, and not open to you", "")
    for device in evident_devices(ports):
        report.line(f"There is {device.description}. Check it with: doctor {as_words(device)}", "")
    if any(port.usb for port in ports):
        report.heading("To see what is on one, run: emg-prosthesis doctor --port PORT")
        return
    report.line("No USB serial port. Check that the cable carries data, not only power.", "absent")
    if shutil.which("brltty"):
        report.line(BRLTTY_FIX, "")
