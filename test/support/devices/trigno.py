"""The server of Delsys's Trigno Control Utility, on this computer's loopback address."""

import contextlib
import random
import select
import socket
import struct
import threading
import time

from support.devices.sensors import Sampler, noise


def volts(index):
    return [1e-5 * noise(index, column) for column in range(16)]


class Trigno(Sampler):
    """`sensors` gives each paired slot's first column, from 1, and its number of EMG channels.

    The columns in `classic` go to the classic sensors' port. The slots in `off` are only paired.
    """

    def __init__(self, signal=volts, sensors=None, compatible=False, classic=(), off=()):
        super().__init__(signal, 2000 if compatible else 17 / 0.0135)
        self.sensors, self.compatible = sensors or {2: (1, 1), 5: (2, 2), 9: (4, 0)}, compatible
        self.classic, self.off = classic, off
        self.order, self.streaming, self.commands = ">", False, []
        self.number, self._thread = 0, None

    def at(self, path):
        while not self._thread:
            with contextlib.suppress(OSError, OverflowError):  # a neighbouring port was taken
                self.number = 0
                self.plug()
        self.port = f"127.0.0.1:{self.number}"
        return self

    def plug(self):
        first = socket.create_server(("127.0.0.1", self.number))
        self.number = first.getsockname()[1]
        self._servers = [
            first,
            *(socket.create_server(("127.0.0.1", self.number + n)) for n in (3, 4, 1, 2)),
        ]
        self._pulled, self.streaming = threading.Event(), False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def unplug(self):
        if self._thread:
            self._pulled.set()
            self._thread.join()
            self._thread = None

    def encode(self, index):
        values = list(enumerate(self.signal(index)))
        newer, classic = ([v * ((c in self.classic) == own) for c, v in values] for own in (0, 1))
        self._for_classic += struct.pack(f"{self.order}16f", *classic) if self.classic else b""
        return struct.pack(f"{self.order}16f", *newer)

    def answer(self, command):
        self.commands.append(command)
        words = command.split()
        if words[0] == "SENSOR":
            first, count = self.sensors.get(int(words[1]), (0, 0))
            paired = "YES" if first else "NO"
            active = "NO" if int(words[1]) in self.off else paired
            answers = {"PAIRED?": paired, "ACTIVE?": active, "STARTINDEX?": first}
            return {**answers, "EMGCHANNELCOUNT?": count}[words[2]]
        if command == "ENDIAN LITTLE":
            self.order = "<"
        if command in ("START", "STOP"):
            self.streaming, self.index, self.started = command == "START", 0, None
        answers = {
            "BACKWARDS COMPATIBILITY?": "YES" if self.compatible else "NO",
            "FRAME INTERVAL?": 0.0135,
            "MAX SAMPLES EMG?": 17,
            "QUIT": "BYE",
        }
        return answers.get(command, "INVALID COMMAND" if "?" in command else "OK")

    def _run(self):
        clients, chance = {}, random.Random(1)
        while not self._pulled.is_set():
            ready = select.select([*self._servers, *filter(None, [clients.get(0)])], [], [], 0.01)[
                0
            ]
            for number, server in enumerate(self._servers):
                if server in ready:
                    clients[number] = server.accept()[0]
                    if number == 0:
                        self.streaming = False
                        clients[0].sendall(b"Delsys Trigno System Protocol Version 3.6.0 \r\n\r\n")
            try:
                if clients.get(0) in ready:
                    if not (command := clients[0].recv(999)):
                        raise ConnectionError
                    clients[0].sendall(f"{self.answer(command.decode().strip())}\r\n\r\n".encode())
                self._for_classic = b""
                output = self.tick(time.monotonic()) if self.streaming else b""
                if output := self.spoil(output, chance):
                    clients[1].sendall(output)
                if self._for_classic:
                    clients[3].sendall(self._for_classic)
            except OSError:
                clients, self.streaming = {}, False
        for connection in (*self._servers, *clients.values()):
            connection.close()
