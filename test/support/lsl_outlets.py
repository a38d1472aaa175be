"""The lsl source against real outlets. Run only inside a network namespace."""

import threading
import time
from pathlib import Path

import numpy as np
import pylsl

from emg_prosthesis.sources import SourceSettings, open_source
from support.devices.bench import complains, take
from support.devices.sensors import noise


def outlet(name, declared, rate, labels=None, skips=lambda index: False, stamped=True):
    """A counter, two electrodes and a trigger. Setting what it returns ends the stream."""
    info = pylsl.StreamInfo(name, "EMG", 4, declared, pylsl.cf_float32, name)
    if labels:
        info.set_channel_labels(labels)
    stop = threading.Event()

    def send():
        stream, start, index = pylsl.StreamOutlet(info), pylsl.local_clock(), 0
        while not stop.wait(0.005):
            while index < (pylsl.local_clock() - start) * rate:
                if not skips(index):
                    values = [index % 256, noise(index), noise(index, 1), index % 400 < 20]
                    stream.push_sample(values, start + index / rate if stamped else 0.0)
                index += 1

    threading.Thread(target=send, daemon=True).start()
    return stop


def recovers():
    source = open_source(SourceSettings(source="lsl"))
    complains(source, "No LSL stream is of type EMG")
    for again in (False, True):
        stop = outlet("arm", 1000, 1000, ["Counter", "flex", "ext", "Trigger"])
        samples, lost = take(source, 200)
        assert (source.info.rate, source.info.channels) == (1000, ("flex", "ext"))
        sent = np.float32([noise(index) for index in range(9973)])
        start = np.flatnonzero(sent == samples[-50, 0])[0]
        assert (sent.take(range(start, start + 50), mode="wrap") == samples[-50:, 0]).all()
        assert lost == again
        stop.set()
        complains(source, "LSL stream has ended")
    source.close()


def measures():
    outlet("wrong", 256, 200, stamped=False)
    outlet("lossy", 500, 500, skips=lambda index: index % 250 < 25)
    found, told, lossy = (
        open_source(SourceSettings(source="lsl", port=name, rate=rate))
        for name, rate in (("wrong", 0.0), ("wrong", 200.0), ("lossy", 0.0))
    )
    for source in (found, told):
        take(source, 10)
        assert abs(source.info.rate - 200) <= (20 if source is found else 0), source.info
        assert (source.info.channels, source.problem) == (("ch2", "ch3"), "")
    assert "declares 256 Hz" in found.notes[0]
    take(lossy, 1)
    blocks, deadline = [], time.monotonic() + 60
    while sum(block.lost > 1 for block in blocks) < 2 and time.monotonic() < deadline:
        blocks += lossy.read(0)
        time.sleep(0.01)
    assert lossy.info.rate == 500
    assert {block.lost for block in blocks} - {0, 1} == {25}
    for source in (found, told, lossy):
        source.close()


if __name__ == "__main__":
    assert len(Path("/proc/net/route").read_text().splitlines()) <= 1, "this network leads out"
    recovers()
    measures()
    print("passed")
