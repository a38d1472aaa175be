"""The service of emg_driver that a set-up needs: going on with another sensor."""

from collections.abc import Callable
from dataclasses import fields, replace

from rclpy.node import Node

from emg_prosthesis._support.settings import checked
from emg_prosthesis.errors import EmgError
from emg_prosthesis.msg import SensorDevice
from emg_prosthesis.nodes.common.qos import LATCHED
from emg_prosthesis.nodes.requests.at_once import serve_at_once
from emg_prosthesis.sources import DEVICE_SOURCES, SourceSettings
from emg_prosthesis.srv import ConnectSensor

_FIELDS = [f for f in fields(SourceSettings) if f.name in SensorDevice.get_fields_and_field_types()]


class SensorSetup:
    """`change` opens the source of some settings in place of the old one, or raises EmgError."""

    def __init__(
        self, node: Node, settings: SourceSettings, change: Callable[[SourceSettings], None]
    ) -> None:
        self._settings, self._change = settings, change
        self._devices = node.create_publisher(SensorDevice, "emg/device", LATCHED)
        serve_at_once(node, ConnectSensor, "emg/connect", self._connect)
        self._tell()

    def _connect(self, request: ConnectSensor.Request) -> str:
        if request.source not in (choices := ("simulator", *DEVICE_SOURCES)):
            raise EmgError(f"Choose the sensor from: {', '.join(choices)}.")
        given = {field.name: checked(field, getattr(request, field.name)) for field in _FIELDS}
        # A script would go on making gestures that nobody asked for.
        self._change(settings := replace(self._settings, script="", fallback_rate=0.0, **given))
        self._settings = settings
        self._tell()
        return f"The sensor is now: {request.source}."

    def _tell(self) -> None:
        values = {field.name: getattr(self._settings, field.name) for field in _FIELDS}
        self._devices.publish(SensorDevice(**values))
