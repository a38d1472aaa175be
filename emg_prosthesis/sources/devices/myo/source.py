"""Chooses the radio and the band."""

import contextlib

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.sources import SourceSettings
from emg_prosthesis.sources.devices.myo import dongle, protocol
from emg_prosthesis.sources.devices.myo.bluetooth import BluetoothConnection
from emg_prosthesis.sources.supervision.connection import Connection
from emg_prosthesis.sources.supervision.reconnecting import DeviceSource, need_rate
from emg_prosthesis.wire.addresses import is_bluetooth_address
from emg_prosthesis.wire.listing import list_ports
from emg_prosthesis.wire.port import Port


class MyoSource(DeviceSource):
    """`port` is the dongle's, a Bluetooth address, or dongle@address. Empty looks for a dongle."""

    def __init__(self, settings: SourceSettings) -> None:
        need_rate(settings, protocol.INFO.rate, "A Myo")
        self._port, _, address = settings.port.partition("@")
        if is_bluetooth_address(settings.port):
            self._port, address = "", settings.port
        elif address and not is_bluetooth_address(address):
            raise EmgError(f"{address!r} is no Bluetooth address. Give it as D1:23:45:67:89:AB.")
        #: Once a band has been met, only that one is connected to again.
        self._address = address.upper()
        if not settings.port:
            dongles = (p.lasting_name or p.device for p in list_ports() if p.usb == dongle.USB_ID)
            self._port = next(dongles, "")
        if not self._port:
            self._bleak = require("bleak", "myo", "Without its dongle, a Myo")
        super().__init__(settings)

    def connect(self) -> Connection:
        if not self._port:
            by_bluetooth = BluetoothConnection(self._bleak, self._address)
            self._address = by_bluetooth.address
            return by_bluetooth
        with contextlib.ExitStack() as on_failure:
            port = on_failure.enter_context(contextlib.closing(Port(self._port, dongle.BAUD)))
            radio = dongle.Dongle(port)
            found = radio.scan(self._address, self.closing)
            how_to_name = f"Give yours as --port {self._port}@ADDRESS."
            self._address = protocol.only_myo(found, self._address, how_to_name)
            connection = dongle.DongleConnection(radio, self._address)
            on_failure.pop_all()
        return connection
