"""An emulator of firmware/one_board, as a computer sees it."""

from support.devices.base import crc16
from support.devices.hands import ServoArduino
from support.devices.sensors import FramedBoard, resting

HAS_SERVOS = b"\xa5P\0" + crc16(b"\xa5P\0", 0x1021).to_bytes(2, "big")


class OneBoard(ServoArduino):
    def __init__(self, signal=resting):
        super().__init__()
        self.sensors, self.announced = FramedBoard(signal), 0.0
        self.sensors.host_baud_is = self.host_baud_is

    def tick(self, now):
        output = super().tick(now) + self.sensors.tick(now)
        if now - self.announced > 0.1 and self.host_baud_is(500_000):
            self.announced, output = now, output + HAS_SERVOS
        return output

    def receive(self, data):
        return super().receive(data) if self.host_baud_is(500_000) else b""
