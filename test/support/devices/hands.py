"""Servo hands. Each has `motors` by id, in the device's own units."""

import json
import math
import struct
from dataclasses import dataclass, field

from emg_prosthesis.hands.servos.last_pulses import pulses_file
from support.devices.base import Device, crc16


@dataclass
class Motor:
    position: float
    goal: float | None = None  # None: no power
    speed: float = math.inf
    obstacle: float = math.inf  # the position cannot rise above this
    temperature: int = 30
    error: int = 0
    #: For each goal given, how far it lay from where the motor was.
    leaps: list = field(default_factory=list)

    def aim(self, goal):
        self.leaps.append(abs(goal - self.position))
        self.goal = goal

    def advance(self, seconds):
        if self.goal is not None and seconds > 0:
            reach = self.speed * seconds
            step = max(-reach, min(reach, self.goal - self.position))
            self.position = min(self.position + step, self.obstacle)

    @property
    def strain(self):
        blocked = self.goal is not None and self.position >= self.obstacle
        return max(self.goal - self.position, 0) if blocked else 0


class ServoDevice(Device):
    def __init__(self, positions):
        self.motors = {number: Motor(position) for number, position in positions.items()}
        self.buffer, self.now = b"", None

    def tick(self, now):
        for motor in self.motors.values():
            motor.advance(now - (self.now or now))
        self.now = now
        return b""

    def receive(self, data):
        self.buffer, output = self.buffer + data, b""
        while self.buffer and (result := self.parse(self.buffer)):
            self.buffer, output = self.buffer[result[0] :], output + result[1]
        return output

    def parse(self, data):
        """The number of bytes used and the answer, or None if more are needed."""
        raise NotImplementedError


def leave_servos(port, pulses):
    """Make it known that an earlier run left the hobby servos on this port at these pulses."""
    (file := pulses_file(str(port))).parent.mkdir(parents=True, exist_ok=True)
    file.write_text(json.dumps(pulses))


class HobbyServos(ServoDevice):
    def at(self, path):
        """Plug in a hand that an earlier run has left where its motors are."""
        leave_servos(path, {number: motor.position for number, motor in self.motors.items()})
        return super().at(path)


class ServoArduino(HobbyServos):
    def __init__(self):
        super().__init__(dict.fromkeys(range(2, 10), 1200))

    def parse(self, data):
        if not b"\xa5T".startswith(data[:2]):
            return 1, b""
        if len(data) < 3 or len(data) < (size := data[2] + 5):
            return None
        if crc16(data[:size], 0x1021):
            return 1, b""
        for pin, pulse, speed in struct.iter_unpack("<BHH", data[3 : size - 2]):
            motor = self.motors[pin]
            unpowered, motor.speed = motor.goal is None, speed
            motor.aim(pulse)
            motor.position = pulse if unpowered else motor.position
        pulses = (0 if m.goal is None else round(m.position) for m in self.motors.values())
        body = b"\xa5P\x10" + struct.pack("<8H", *pulses)
        return size, body + crc16(body, 0x1021).to_bytes(2, "big")


class Maestro(HobbyServos):
    def __init__(self):
        super().__init__(dict.fromkeys(range(6), 1200))
        self.errors = 0

    def parse(self, data):
        if data[0] == 0xAA:
            result = len(data) > 2 and self.parse(bytes([data[2] | 0x80]) + data[3:])
            return result and (result[0] + 2, result[1])
        size = {0x84: 4, 0x87: 4, 0x90: 2, 0xA1: 1}.get(data[0])
        if size is None:
            self.errors |= 0x10
            return 1, b""
        if len(data) < size:
            return None
        if data[0] == 0xA1:
            errors, self.errors = self.errors, 0
            return 1, struct.pack("<H", errors)
        motor = self.motors[data[1]]
        if data[0] == 0x90:
            return 2, struct.pack("<H", 0 if motor.goal is None else round(motor.position * 4))
        value = (data[2] + 128 * data[3]) / 4
        if data[0] == 0x87:
            motor.speed = value * 100 or math.inf
        else:
            unpowered = motor.goal is None
            motor.aim(min(max(value, 992), 2000))
            motor.position = motor.goal if unpowered else motor.position
        return 4, b""


class Feetech(ServoDevice):
    """`tables` hold each servo's memory, with the factory settings of Feetech's manuals."""

    def __init__(self, positions=None, series="scs", echo=False):
        super().__init__(positions or {n: 392 if n % 2 else 630 for n in range(1, 9)})
        self.series, self.order, self.echo = series, ">" if series == "scs" else "<", echo
        table = bytearray(70)
        table[2:5] = {"scs": (1, 5, 4), "sts": (0, 9, 3), "hls": (0, 10, 1)}[series]
        struct.pack_into(self.order + "HH", table, 9, *(20, 1003) if series == "scs" else (0, 4095))
        table[18:20] = 0x0C, 0x25
        if series == "hls":
            table[28:30] = 0xF4, 0x01
        else:
            self.protection = 37 if series == "scs" else 34
            table[self.protection : self.protection + 3] = 20, 200, 80
        self.tables = {number: table.copy() for number in self.motors}
        self.calm_at = {}

    def load(self, number):
        return min(round(self.motors[number].strain * 30), 1000)

    def tick(self, now):
        for number, table in self.tables.items() if self.series != "hls" else ():
            _, patience, threshold = table[self.protection :][:3]
            if self.load(number) <= 10 * threshold:
                self.calm_at[number] = now
            elif now - self.calm_at[number] > patience / 100:
                self.motors[number].error |= 0x20
        return super().tick(now)

    def receive(self, data):
        return data * self.echo + super().receive(data)

    def parse(self, data):
        if not b"\xff\xff".startswith(data[:2]) or data[2:3] == b"\xff":
            return 1, b""
        if len(data) < 4 or len(data) < (size := data[3] + 4):
            return None
        if size < 6 or 255 - sum(data[2 : size - 1]) % 256 != data[size - 1]:
            return 1, b""
        number, instruction, parameters = data[2], data[4], data[5 : size - 1]
        if instruction == 0x83:
            for at in range(2, len(parameters), parameters[1] + 1):
                self.write(parameters[at], parameters[0], parameters[at + 1 :][: parameters[1]])
        if instruction != 0x02 or number not in self.motors:
            return size, b""
        motor, table = self.motors[number], self.tables[number]
        powered = motor.goal is not None
        struct.pack_into(self.order + "BxH", table, 40, powered, round(motor.goal or 0) % 65536)
        state = (round(motor.position), self.load(number) | 0x400, motor.temperature)
        struct.pack_into(self.order + "H2xHxB", table, 56, *state)
        body = bytes([number, parameters[1] + 2, motor.error])
        body += table[parameters[0] :][: parameters[1]]
        return size, b"\xff\xff" + body + bytes([255 - sum(body) % 256])

    def write(self, number, address, data):
        if address != 42:
            return
        motor, table = self.motors[number], self.tables[number]
        goal, current, speed = struct.unpack(self.order + "HHH", data)
        low, high = struct.unpack_from(self.order + "HH", table, 9)
        wheel = high == 0 if self.series == "scs" else table[33]
        coarse = self.series == "hls" or (self.series == "sts" and not table[18] & 4)
        motor.aim(60_000 if wheel else min(max(goal, low), high))
        motor.speed = speed * (50 if coarse else 1) or math.inf
        if self.series == "hls" and not current:
            motor.speed = 0


class Dynamixel(ServoDevice):
    def __init__(self, positions=None):
        super().__init__(positions or dict.fromkeys(range(16), 2048))
        self.tables = {}
        for number in self.motors:
            self.restart(number)

    def restart(self, number):
        table = bytearray(150)
        table[11], table[38:40] = 3, struct.pack("<H", 1800)
        table[:64] = self.tables.get(number, table)[:64]
        table[102:104] = table[38:40]
        self.tables[number], self.motors[number].goal = table, None

    def parse(self, data):
        if not b"\xff\xff\xfd\x00".startswith(data[:4]):
            return 1, b""
        if len(data) < 7 or len(data) < (size := data[5] + 256 * data[6] + 7):
            return None
        if crc16(data[: size - 2], 0x8005) != data[size - 2] + 256 * data[size - 1]:
            return 1, b""
        body = data[7 : size - 2].replace(b"\xff\xff\xfd\xfd", b"\xff\xff\xfd")
        (address, count), rest, output = struct.unpack_from("<HH", body, 1), body[5:], b""
        if body[0] == 0x83:
            for at in range(0, len(rest), count + 1):
                self.write(rest[at], address, rest[at + 1 :][:count])
        elif body[0] == 0x82:
            for number in rest:
                if number not in self.motors:
                    break
                output += self.status(number, address, count)
        return size, output

    def write(self, number, address, data):
        table, motor = self.tables[number], self.motors[number]
        if (address < 64 and table[64]) or (address in (102, 116) and table[98] == 255):
            return
        if address == 102 and data[::-1] > table[38:40][::-1]:
            return
        table[address : address + len(data)] = data
        velocity, goal = struct.unpack_from("<Ii", table, 112)
        motor.speed = velocity * 0.229 / 60 * 4096 or math.inf
        if table[10] & 4 and velocity:  # a time-based profile: milliseconds for each move
            motor.speed = abs(goal - motor.position) / velocity * 1000
        if address in (64, 116) and table[64]:
            motor.aim(goal)

    def status(self, number, address, count):
        table, motor = self.tables[number], self.motors[number]
        struct.pack_into("<h4xi", table, 126, round(motor.strain * 6), round(motor.position))
        table[146] = motor.temperature
        body = bytes([0x55, motor.error]) + table[address : address + count]
        body = body.replace(b"\xff\xff\xfd", b"\xff\xff\xfd\xfd")
        frame = b"\xff\xff\xfd\x00" + struct.pack("<BH", number, len(body) + 2) + body
        return frame + struct.pack("<H", crc16(frame, 0x8005))


class AbilityHand(ServoDevice):
    def __init__(self, positions=None):
        super().__init__(positions or dict.fromkeys(range(6), 0))
        for motor in self.motors.values():
            motor.speed = 400
        self.upsampling = self.taken_over = False

    def parse(self, data):
        if (end := data.find(b"\x7e")) < 0:
            return None
        body, escaped = bytearray(), False
        for byte in data[:end]:
            if byte != 0x7D:
                body.append(byte ^ 0x20 * escaped)
            escaped = byte == 0x7D
        if len(body) < 3 or body[0] != 0x50 or sum(body) % 256:
            return end + 1, b""
        self.upsampling |= body[1] == 0xC2
        self.taken_over |= body[1] not in (0xA0, 0xA1, 0xA2)
        if body[1] in (0x10, 0x11, 0x12):
            for number, count in enumerate(struct.unpack("<6h", body[2:-1])):
                self.motors[number].aim(count * 150 / 32767)
        reply = bytes(body[1:2])
        for motor in self.motors.values():
            reply += struct.pack("<hh", int(motor.position * 32767 / 150), int(motor.strain * 80))
        reply += bytes(12) + bytes([sum(m.error << n for n, m in self.motors.items())])
        reply += bytes([-sum(reply) % 256])
        stuffed = (bytes([0x7D, b ^ 0x20] if b in (0x7D, 0x7E) else [b]) for b in reply)
        return end + 1, b"\x7e" + b"".join(stuffed) + b"\x7e"


class InspireHand(ServoDevice):
    """A motor counts from open, as the others' do. The wire's angles count from closed."""

    def __init__(self):
        super().__init__(dict.fromkeys(range(6), 0))
        self.memory = bytearray(1700)
        struct.pack_into("<6h", self.memory, 1498, *[1000] * 6)
        struct.pack_into("<6h", self.memory, 1522, *[1000] * 6)

    def parse(self, data):
        if not b"\xeb\x90".startswith(data[:2]):
            return 1, b""
        if len(data) < 4 or len(data) < (size := data[3] + 5):
            return None
        if size < 9 or data[2] != 1 or sum(data[2 : size - 1]) % 256 != data[size - 1]:
            return 1, b""
        address, payload = data[5] + 256 * data[6], data[7 : size - 1]
        answer = self.read(address, payload[0]) if data[4] == 0x11 else self.write(address, payload)
        body = bytes([1, len(answer) + 3]) + data[4:7] + answer
        return size, b"\x90\xeb" + body + bytes([sum(body) % 256])

    def word(self, address, number):
        return struct.unpack_from("<h", self.memory, address + 2 * number)[0]

    def read(self, address, count):
        for number, motor in self.motors.items():
            force = min(round(motor.strain * 10), self.word(1498, number))
            struct.pack_into("<h", self.memory, 1546 + 2 * number, 1000 - round(motor.position))
            struct.pack_into("<h", self.memory, 1582 + 2 * number, force)
            status = 3 if force == self.word(1498, number) else 2
            self.memory[1606 + number : 1624 : 6] = motor.error, status, motor.temperature
        return bytes(self.memory[address : address + count])

    def write(self, address, payload):
        self.memory[address : address + len(payload)] = payload
        for number, motor in self.motors.items():
            motor.error &= 0x02 if address == 1004 else 0xFF
            motor.speed = 0 if motor.error & ~0x02 else self.word(1522, number) * 1.25
            if address == 1486 and self.word(1486, number) != -1:
                motor.aim(1000 - self.word(1486, number))
        return b"\x01"


#: Each hand's emulator, and the id of the motor that bends the index finger's knuckle.
EMULATORS = {
    "arduino": (ServoArduino, 3),
    "maestro": (Maestro, 1),
    "feetech": (Feetech, 1),
    "dynamixel": (Dynamixel, 1),
    "ability": (AbilityHand, 0),
    "inspire": (InspireHand, 3),
}
