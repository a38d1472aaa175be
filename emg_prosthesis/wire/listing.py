"""This computer's serial ports. None is opened, since that alone resets an Arduino."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

LINKS = Path("/dev/serial")


@dataclass(frozen=True)
class ListedPort:
    device: str
    description: str
    #: Vendor and product, or None for a port that is built in.
    usb: tuple[int, int] | None
    #: A name that still leads to it after it is plugged in again. Empty if there is none.
    lasting_name: str
    #: That name belongs to the USB socket, because the device has no serial number of its own.
    by_socket: bool
    permitted: bool


def list_ports() -> list[ListedPort]:
    from serial.tools.list_ports import comports

    ports, listed = sorted(comports()), []
    by_id, by_path = (
        {str(link.resolve()): str(link) for link in sorted((LINKS / kind).glob("*"), reverse=True)}
        for kind in ("by-id", "by-path")
    )
    # One device may have several ports, as a Maestro has. They share a socket.
    sockets = {(p.vid, p.pid, p.serial_number, (p.location or "").split(":")[0]) for p in ports}
    twins = Counter(socket[:3] for socket in sockets)
    for port in ports:
        unique = port.serial_number and twins[port.vid, port.pid, port.serial_number] == 1
        own = by_id.get(port.device, "") if unique else ""
        name = own or by_path.get(port.device, "")
        usb = None if port.vid is None else (port.vid, port.pid)
        permitted = os.access(port.device, os.R_OK | os.W_OK)
        listed.append(ListedPort(port.device, port.description, usb, name, name != own, permitted))
    return listed
