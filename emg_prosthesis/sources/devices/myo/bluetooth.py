"""A Myo through this computer's own Bluetooth, by the library bleak."""

import asyncio
import contextlib
import threading
from collections import deque
from collections.abc import Coroutine
from functools import cache, partial
from typing import Any

from emg_prosthesis._support.lock import InUse, Lock
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.errors import EmgError
from emg_prosthesis.signal.stream import Block
from emg_prosthesis.sources.devices.myo import protocol
from emg_prosthesis.wire.port import LinkError

_CONNECT_SECONDS, _CLOSE_SECONDS = 15.0, 0.8
_KEPT_PACKETS = 1000


@cache
def _loop() -> asyncio.AbstractEventLoop:
    """One for good, because bleak keeps a connection to the system for each loop that it meets."""
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="bluetooth", daemon=True).start()
    return loop


def _run(work: Coroutine[Any, Any, Any], seconds: float) -> Any:
    try:
        return asyncio.run_coroutine_threadsafe(asyncio.wait_for(work, seconds), _loop()).result()
    except EmgError:
        raise
    except Exception as error:  # bleak passes on the errors of D-Bus and of the system too
        cause = str(
            error.args[0] if len(error.args) > 1 and not isinstance(error, OSError) else error
        )
        raise LinkError(
            f"Bluetooth cannot reach the Myo ({cause or 'no answer'}). "
            "Switch Bluetooth on, or plug in the Myo's dongle."
        ) from error


def _claim(address: str) -> Lock:
    """Tell a band that another running copy reads from one that was only left linked."""
    return Lock(data_dir() / ".in-use" / f"myo-{address.replace(':', '')}", f"The Myo {address}")


class BluetoothConnection(protocol.MyoConnection):
    def __init__(self, bleak: Any, wanted: str) -> None:
        self._bleak, self._client = bleak, None
        self._lock: Lock | None = None
        self._packets: deque[tuple[int, bytes]] = deque(maxlen=_KEPT_PACKETS)
        try:
            self.address: str = _run(self._start(wanted), _CONNECT_SECONDS)
        except EmgError:
            self.close()
            raise

    def read(self) -> list[Block]:
        if self._client is None or not self._client.is_connected:
            raise LinkError(protocol.GONE)
        return self.decode([self._packets.popleft() for _ in range(len(self._packets))])

    def close(self) -> None:
        if client := self._client:
            for work in (self._tell(client, protocol.STOP), client.disconnect()):
                with contextlib.suppress(LinkError):
                    _run(work, _CLOSE_SECONDS)
        if self._lock:
            self._lock.release()

    async def _start(self, wanted: str) -> str:
        services = [protocol.uuid(protocol.CONTROL_SERVICE)]
        seen = await self._bleak.BleakScanner.discover(
            protocol.SCAN_SECONDS, service_uuids=services
        )
        found = {device.address.upper(): device for device in seen}
        # BlueZ keeps the link of a program that was killed, and a linked band does not advertise.
        adapter = await self._bleak.BleakAdapter.get()
        for device in await adapter.get_connected_devices(services):
            with contextlib.suppress(InUse):
                _claim(device.address.upper()).release()
                found[device.address.upper()] = device
        address = protocol.only_myo(found, wanted, "Give yours as --port.")
        self._lock = _claim(address)
        self._client = client = self._bleak.BleakClient(found[address])
        await client.connect()
        for turn, short in enumerate(protocol.EMG):
            await client.start_notify(protocol.uuid(short), partial(self._hear, turn))
        await self._tell(client, protocol.START)
        return address

    async def _tell(self, client: Any, orders: tuple[bytes, ...]) -> None:
        for order in orders:
            await client.write_gatt_char(protocol.uuid(protocol.COMMAND), order, response=True)

    def _hear(self, turn: int, characteristic: Any, data: bytearray) -> None:
        self._packets.append((turn, bytes(data)))
