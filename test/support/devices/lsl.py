"""The lsl source against a real outlet. Run only inside a network namespace."""

import threading
import time
from pathlib import Path

import numpy as np
import pylsl

from emg_prosthesis.sources import SourceSettings, open_source
from support.devices.bench import complains, take


def send(stop):
    info = pylsl.StreamInfo("arm", "EMG", 2, 1000, pylsl.cf_float32, "arm1")
    info.set_channel_labels(["flex", "ext"])
    outlet, start, count = pylsl.StreamOutlet(info), time.monotonic(), 0
    while not stop.wait(0.005):
        while count < (time.monotonic() - start) * 1000:
            outlet.push_sample([count, -count])
            count += 1


def main():
    assert len(Path("/proc/net/route").read_text().splitlines()) <= 1, "this network leads out"
    source = open_source(SourceSettings(source="lsl"))
    complains(source, "No LSL stream is of type EMG")
    for again in (False, True):
        stop = threading.Event()
        threading.Thread(target=send, args=(stop,), daemon=True).start()
        samples, lost = take(source, 200)
        assert (source.info.rate, source.info.channels) == (1000, ("flex", "ext"))
        assert set(np.diff(samples[-50:], axis=0).ravel()) == {1, -1}
        assert lost or not again
        stop.set()
        complains(source, "LSL stream has ended")
    source.close()
    print("recovered")


if __name__ == "__main__":
    main()
