"""Checks of libraries that listen on every interface, for a network that has only loopback.

Run as: python -m support.devices.isolated NAME
"""

import socket
import struct
import subprocess
import sys
import threading
import time
from contextlib import closing

import numpy as np

from emg_prosthesis.sources import SourceSettings, open_source
from support.devices.bench import complains, take
from support.devices.sensors import Sampler, noise


class MindRove(Sampler):
    """Its packet was found by trial with the maker's library: two samples of 27 integers."""

    per_write, dropped = 2, (200, 202)

    def __init__(self):
        super().__init__(rate=500)
        self.socket = socket.socket(type=socket.SOCK_DGRAM)
        threading.Thread(target=self.run, daemon=True).start()

    def encode(self, index):
        packet = b""
        for number in (index, index + 1):
            emg = [round(300 * noise(number, channel)) for channel in range(7)]
            packet += struct.pack("<27i", number, *emg, *[0] * 18, number + 1)
        if self.fault != "mute" and index % 400 not in self.dropped:
            self.socket.sendto(packet[:99] if self.fault else packet, ("127.0.0.1", 4210))
        return b""

    def run(self):
        while True:
            self.tick(time.monotonic())
            time.sleep(0.004)


def mindrove():
    # The library sends to the band's fixed address, so that address is ours here.
    subprocess.run(["ip", "address", "add", "192.168.4.1/24", "dev", "lo"], check=True)
    with closing(open_source(SourceSettings("mindrove"))) as source:
        complains(source, "join its Wi-Fi")
        band = MindRove()
        samples, lost = take(source, 450)
        steps = np.diff(samples[:, 0] / 0.045).round()
        assert (source.info.rate, samples.shape[1], source.problem) == (500, 8, "")
        assert steps.min() == 1 and lost == (steps - 1).sum() >= 4, (steps, lost)
        for band.fault in ("mute", "torn"):
            complains(source, "is silent")
            band.fault = ""
            assert take(source, 20)[1] > 100


def streaming():
    from brainflow import BoardShim, BrainFlowInputParams

    subprocess.run(["ip", "route", "add", "224.0.0.0/4", "dev", "lo"], check=True)
    settings = SourceSettings("brainflow", board="synthetic", port="225.1.1.1:6677")
    with closing(open_source(settings)) as source:
        complains(source, "gone silent")
        sender = BoardShim(-1, BrainFlowInputParams())
        sender.prepare_session()
        sender.start_stream(1000, "streaming_board://225.1.1.1:6677")
        assert take(source, 30)[0].shape[1] == 16
    sender.release_session()


if __name__ == "__main__":
    {"mindrove": mindrove, "streaming": streaming}[sys.argv[1]]()
