"""EMG devices. `signal(index)` gives the converter counts of one sample."""

import math
import random
import struct

from support.devices.base import Device, crc16

_NOISE = random.Random(0)
_TABLE = [_NOISE.gauss(0, 1) for _ in range(9973)]


def noise(index, channel=0):
    return _TABLE[(index + 3001 * channel) % len(_TABLE)]


def resting(index):
    return [round(512 + 6 * noise(index, channel)) for channel in range(2)]


def counting(index):
    """Each sample tells which one it is."""
    return [200 + index % 701, 1000 - index % 301]


def humming(index, rate=1000):
    return [round(resting(index)[0] + 150 * math.sin(2 * math.pi * 50 * index / rate)), 1023]


class Sampler(Device):
    per_write = 1

    def __init__(self, signal=resting, rate=1000):
        self.signal, self.rate = signal, rate
        self.index, self.started = 0, None

    def tick(self, now):
        self.started = self.started or now
        output = []
        while self.index + self.per_write <= (now - self.started) * self.rate:
            output.append(self.encode(self.index))
            self.index += self.per_write
        return b"".join(output)


class TextBoard(Sampler):
    """A sketch that prints. At any baud but its own, the host hears noise."""

    def __init__(self, signal=resting, rate=1000, line="{},{}", baud=115200):
        super().__init__(signal, rate)
        self.line, self.baud = line, baud

    def encode(self, index):
        text = (self.line.format(*self.signal(index), millis=index) + "\r\n").encode()
        return text if self.host_baud_is(self.baud) else bytes(byte | 0x80 for byte in text)


def sample_frame(samples, sequence=0, rate=2000):
    values = [value for sample in samples for value in sample]
    payload = struct.pack(f"<HHBB{len(values)}H", rate, sequence, len(samples[0]), 10, *values)
    body = b"\xa5E" + bytes([len(payload)]) + payload
    return body + crc16(body, 0x1021).to_bytes(2, "big")


class FramedBoard(Sampler):
    per_write = 5

    def encode(self, index):
        samples = [self.signal(index + offset) for offset in range(self.per_write)]
        frame = sample_frame(samples, index % 65536, self.rate)
        return frame if self.host_baud_is(500000) else bytes(byte | 0x80 for byte in frame[::4])


def bitalino_frame(values, sequence, digital=0):
    bits = f"{sequence:04b}0000{digital:04b}" + "".join(f"{value:010b}" for value in values)
    bits += "0" * (-len(bits) % 8)
    frame = bytearray(int(bits, 2).to_bytes(len(bits) // 8, "little"))
    remainder = int.from_bytes(frame, "big")
    while remainder > 15:
        remainder ^= 0b10011 << remainder.bit_length() - 5
    frame[-1] |= remainder
    return bytes(frame)


class Bitalino(Sampler):
    def __init__(self, signal=lambda index: [100, 200, 300, 400, 500, 600], firmware=5.2):
        super().__init__(signal)
        self.inputs, self.firmware = [], firmware

    def plug(self):
        self.inputs = []
        super().plug()

    def receive(self, data):
        output = b""
        for byte in data:
            if (byte == 0xFF and self.firmware >= 4.2) or (byte == 0 and self.inputs):
                self.inputs = []
            elif self.inputs:
                continue
            elif byte == 0x07:
                output += (
                    f"BITalino{'_v' if self.firmware >= 4.2 else ' V'}{self.firmware}\n".encode()
                )
            elif byte & 0x3F == 0x03:
                self.rate = 10 ** (byte >> 6)
            elif byte & 3 == 1:
                self.inputs = [index for index in range(6) if byte >> 2 + index & 1]
                self.index, self.started = 0, None
        return output

    def tick(self, now):
        return super().tick(now) if self.inputs else b""

    def encode(self, index):
        values = self.signal(index)
        return bitalino_frame([values[chosen] for chosen in self.inputs], index % 16)


class Cyton(Sampler):
    """`settings` are each channel's power-down, gain, input, bias, SRB2 and SRB1."""

    def __init__(self):
        super().__init__(rate=250)
        self.streaming, self.command, self.settings = False, "", {}

    def receive(self, data):
        output = b""
        for letter in data.decode():
            if letter == "X" and len(self.command) == 8:
                self.settings[self.command[1]], self.command = self.command[2:], ""
                output += b"Success: Channel set$$$"
            elif self.command or letter == "x":
                self.command += letter
            elif letter in "vd":
                self.settings = dict.fromkeys("12345678", "060110")
                output += b"OpenBCI V3 8-16 channel$$$"
            elif letter in "bs":
                self.streaming, self.index, self.started = letter == "b", 0, None
        return output

    def encode(self, index):
        packet = bytes([0xA0, index % 256]) + b"\x00\x03\xe8" * 8 + bytes(6) + b"\xc0"
        return packet if self.streaming else b""


class ChordsBoard(Sampler):
    """Upside Down Labs' sketch for an Uno R4."""

    def __init__(self, signal=counting, rate=500):
        super().__init__(signal, rate)
        self.streaming, self.line, self.dropped = False, b"", ()

    def receive(self, data):
        *lines, self.line = (self.line + data).split(b"\n")
        commands = lines if self.host_baud_is(230400) else []
        if b"START" in commands or b"STOP" in commands:
            self.streaming, self.index, self.started = b"START" in commands, 0, None
        return b"UNO-R4\r\n" * (b"WHORU" in commands)

    def encode(self, index):
        values = self.signal(index)
        packet = struct.pack(f">HB{len(values)}HB", 0xC77C, index % 256, *values, 1)
        sent = self.streaming and index % 100 not in self.dropped
        return packet[:: 1 if self.host_baud_is(230400) else 2] if sent else b""
