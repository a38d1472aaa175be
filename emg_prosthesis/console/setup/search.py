"""Asks each port what is on it, all at once."""

import asyncio
import threading
from collections.abc import Sequence
from concurrent.futures import Future

from emg_prosthesis.bringup.recognition import Device, recognise
from emg_prosthesis.errors import EmgError
from emg_prosthesis.wire.listing import list_ports


async def usb_ports() -> list[str]:
    listed = await asyncio.to_thread(list_ports)
    return [port.lasting_name or port.device for port in listed if port.usb]


async def search(ports: Sequence[str]) -> tuple[list[Device], list[str]]:
    """Return the devices that answered, and for each other port why none did."""
    results = await asyncio.gather(*map(_recognised, ports))
    devices = [part for each in results if isinstance(each, Device) for part in each.parts]
    return devices, [each for each in results if isinstance(each, str)]


async def _recognised(port: str) -> Device | str:
    """The thread is a daemon, because it must not delay the program's end."""
    result: Future[Device | str] = Future()

    def ask() -> None:
        if result.set_running_or_notify_cancel():
            try:
                result.set_result(recognise(port))
            except (EmgError, OSError, ValueError) as error:
                result.set_result(str(error))

    threading.Thread(target=ask, name="search", daemon=True).start()
    return await asyncio.wrap_future(result)
