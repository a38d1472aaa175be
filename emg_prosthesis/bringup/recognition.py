"""Finding out which sensor or hand is at a port, without moving anything."""

import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from ipaddress import IPv4Address
from pathlib import Path

from emg_prosthesis.hands.drivers.maestro import USB_MODE_FIX
from emg_prosthesis.hands.servos.servo_hand import bus_of
from emg_prosthesis.sources import SOURCES, SourceSettings, open_source
from emg_prosthesis.sources.base import Source
from emg_prosthesis.sources.devices import bitalino, chords, mindrove, trigno
from emg_prosthesis.sources.devices.myo import dongle
from emg_prosthesis.sources.devices.serial import SILENT, SerialSource
from emg_prosthesis.wire.addresses import host_and_port, is_bluetooth_address
from emg_prosthesis.wire.listing import ListedPort, list_ports
from emg_prosthesis.wire.port import LinkError, Port

CONNECT_SECONDS = 30.0
ROUTES = Path("/proc/net/route")
# The Maestro is first, because it answers a byte that it does not know by letting go.
# A BITalino is next, because many bytes start it.
PROBES = (
    *("maestro", "bitalino", "arduino", "ability", "feetech", "inspire", "dynamixel", "myo"),
    "chords",
)
_SENSOR_PROBES: dict[str, Callable[[Port], str]] = {
    "bitalino": bitalino.version,
    "myo": dongle.probe,
    "chords": chords.probe,
}


@dataclass(frozen=True)
class Device:
    #: The value for --source or for --hand.
    name: str
    description: str
    #: The value for --port or for --hand-port.
    port: str
    #: This is the value for --hand, if the sensor's board drives servos too.
    hand: str = ""

    @property
    def parts(self) -> list["Device"]:
        """Return it as devices that are each a sensor or a hand."""
        names = filter(None, (self.name, self.hand))
        return [Device(name, self.description, self.port) for name in names]

    @property
    def is_sensor(self) -> bool:
        return self.name in SOURCES

    @property
    def options(self) -> dict[str, str]:
        """The options of `run` that use it."""
        keys = ("source", "port") if self.is_sensor else ("hand", "hand_port")
        options = dict(zip(keys, (self.name, self.port), strict=True))
        if self.hand:
            options |= {"hand": self.hand, "hand_port": self.port}
        return {key: value for key, value in options.items() if value}


def evident_devices(ports: list[ListedPort]) -> list[Device]:
    """Those that the system's own records give away. Nothing is opened, and nothing is sent."""
    devices = [
        Device("myo", "a Myo's dongle", port.lasting_name or port.device)
        for port in ports
        if port.usb == dongle.USB_ID
    ]
    # The table has each network's address in hexadecimal, last number first.
    network = "00" + IPv4Address(mindrove.ADDRESS).packed[2::-1].hex().upper()
    with suppress(OSError):
        if any(line.split()[1:2] == [network] for line in ROUTES.read_text().splitlines()):
            devices.append(Device("mindrove", "a network like a MindRove armband's", ""))
    return devices


def recognise(port: str, baud: int = 0) -> Device:
    """What is at a serial port or an address. Takes seconds. LinkError says why nothing is."""
    if is_bluetooth_address(port):
        return Device("myo", "a Bluetooth address, such as a Myo has", port)
    if port == mindrove.ADDRESS:
        return Device("mindrove", "the address of a MindRove armband", "")
    address = host_and_port(port, trigno.COMMAND_PORT)
    # A bare word is more likely a mistyped port than a host, and is not looked up.
    if address and {".", ":"} & set(port) and not Path(port).exists():
        with closing(trigno.Server(*address)) as server:
            return Device("trigno", f"a Trigno server ({server.greeting[:80]})", port)
    listed = [found for found in list_ports() if found.device == str(Path(port).resolve())]
    if listed and listed[0].usb == dongle.USB_ID:
        return Device("myo", "a Myo's dongle", port)
    # So that an Arduino is not reset again each time that it is opened.
    with closing(Port(port, bitalino.BAUD)) as opened:
        opened.stay_awake()
        with suppress(LinkError):
            if chords.is_streaming(opened):
                return Device("chords", "a board with the Chords firmware", port)
    with closing(open_source(SourceSettings("serial", port=port, baud=baud))) as source:
        if not (problem := await_source(source)):
            if isinstance(source, SerialSource) and source.has_servos:
                return Device("serial", "a board with the one_board firmware", port, "arduino")
            return Device("serial", "a board that sends samples", port)
    if SILENT not in problem:
        raise LinkError(problem)
    if device := ask_each_protocol(port):
        return device
    raise LinkError(
        f"{problem} No known hand answers either: check its power.\n"
        f"If it is a Maestro: {USB_MODE_FIX}"
    )


def await_source(source: Source) -> str:
    """Wait for a source to connect. Returns what is wrong if it does not, and otherwise ''."""
    deadline = time.monotonic() + CONNECT_SECONDS
    while not source.read(time.monotonic()) and not source.problem and time.monotonic() < deadline:
        time.sleep(0.01)
    return "" if source.info else source.problem or "No samples came. Check the device."


def ask_each_protocol(port: str) -> Device | None:
    with closing(Port(port, bitalino.BAUD)) as opened:
        for name in PROBES:
            probe = _SENSOR_PROBES.get(name) or bus_of(name).probe
            # An adapter that cannot reach one protocol's baud may still speak the next.
            with suppress(LinkError):
                if description := probe(opened):
                    return Device(name, description, port)
    return None
