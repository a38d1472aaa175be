"""A Myo behind its BLED112 dongle."""

import struct

from support.devices.sensors import Sampler, noise

ADDRESS = "C2:52:F5:37:29:5D"
#: How a Myo's advertisement ends: its control service.
ADVERTISEMENT = bytes.fromhex("11 06 42 48 12 4A 7F 2C 48 47 B9 DE 04 A9 01 00 06 D5")


def numbering(index):
    """Each sample tells which one it is, and each channel too."""
    return [index % 200 - 100, *range(-128, -122), 127]


def relaxed(index):
    return [round(4 * noise(index, channel)) for channel in range(8)]


class Band(Sampler):
    """The armband itself. `encode` gives a packet's turn among the four, and its bytes."""

    per_write = 2

    def __init__(self, signal=numbering):
        super().__init__(signal, 200)
        self.reset()

    def reset(self):
        self.subscribed, self.mode, self.stays_awake, self.dropped = set(), 0, False, set()

    def obey(self, order):
        if order[:2] == b"\x01\x03" and len(order) == 5:
            self.mode, self.index, self.started = order[2], 0, None
        elif order[:2] == b"\x09\x01":
            self.stays_awake = bool(order[2])

    def encode(self, index):
        turn = index // 2 % 4
        if self.mode not in (2, 3) or turn not in self.subscribed or index in self.dropped:
            return b""
        return self.notify(turn, struct.pack("16b", *self.signal(index), *self.signal(index + 1)))


def event(group, number, payload):
    return bytes([0x80, len(payload), group, number]) + payload


class MyoDongle(Band):
    def __init__(self, signal=numbering, addresses=(ADDRESS,)):
        super().__init__(signal)
        self.addresses, self.buffer, self.news = list(addresses), b"", b""
        self.scanning, self.connected, self.heard_at = False, "", 0.0

    def leave(self):
        """The band goes out of range."""
        self.addresses, self.connected = [], ""
        self.reset()
        self.news = event(3, 4, b"\x00\x08\x02")

    def notify(self, turn, data):
        return event(4, 5, struct.pack("<BHBB", 0, 0x2B + 3 * turn, 1, 16) + data)

    def tick(self, now):
        if now - self.heard_at > 0.7:  # the dongle gives up on half a command
            self.buffer = b""
        self.now, news, self.news = now, self.news, b""
        for address in ["00:11:22:33:44:55", *self.addresses] if self.scanning else ():
            data = ADVERTISEMENT if address in self.addresses else b"\x02\x01\x06"
            sender = bytes.fromhex(address.replace(":", ""))[::-1]
            news += event(6, 0, b"\xc4\x00" + sender + bytes([0, 255, len(data)]) + data)
        return news + super().tick(now)

    def receive(self, data):
        self.buffer, output = self.buffer + data, b""
        self.heard_at = self.now if data else self.heard_at
        while len(self.buffer) >= 4 and len(self.buffer) >= (size := 4 + self.buffer[1]):
            (kind, _, *name), payload = self.buffer[:4], self.buffer[4:size]
            self.buffer = self.buffer[size:]
            if kind == 0 and (result := self.execute(tuple(name), payload)):
                output += bytes([0, len(result[0]), *name]) + result[0] + result[1]
        return output

    def execute(self, name, payload):
        """The response, and the events that follow it."""
        if name in ((6, 2), (6, 4)):
            self.scanning = name == (6, 2)
            return b"\0\0", b""
        if name == (6, 3) and len(payload) == 15:
            address = payload[5::-1].hex(":").upper()
            self.connected = address * (address in self.addresses)
            return b"\0\0\0", event(3, 0, b"\0\x05" + payload[:7] + bytes(7)) * bool(self.connected)
        if name in ((3, 0), (4, 5)) and (payload[0] or not self.connected):
            return payload[:1] + b"\x86\x01", b""
        if name == (3, 0):
            self.connected = ""
            self.subscribed = set()
            return b"\0\0\0", event(3, 4, b"\x00\x16\x02")
        if name == (4, 5):
            handle, value = payload[1], payload[4:]
            if handle == 0x19:
                self.obey(value)
            elif handle in (0x2C, 0x2F, 0x32, 0x35) and value == b"\x01\x00":
                self.subscribed.add((handle - 0x2C) // 3)
            return b"\0\0\0", event(4, 1, b"\0\0\0" + payload[1:3])
        return (b"", b"") if name == (0, 1) else None
