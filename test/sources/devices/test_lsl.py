import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings.assembly.stamps import true_rate
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.devices.lsl import GapFinder
from support.needs import missing, need_module, need_program

COUNT = np.arange(3000)
CLOCKS = {
    "exact": COUNT / 1000,
    "stamped on sending": np.ceil(COUNT / 8) * 0.008 + COUNT * 1e-7,
    "radio bursts": np.ceil(COUNT / 30) * 0.03 + COUNT * 1e-7,
}


def test_real_outlets():
    """An LSL outlet listens on every interface, so it gets a network with only loopback."""
    need_module("pylsl")
    isolated = [need_program("unshare", "util-linux"), "--map-root-user", "--net"]
    if subprocess.run([*isolated, "true"], check=False).returncode:
        missing("network namespaces are not allowed")
    script = f'{need_program("ip", "iproute2")} link set lo up && exec "$0" -m support.lsl_outlets'
    result = subprocess.run(
        [*isolated, "sh", "-c", script, sys.executable],
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        check=False,
    )
    assert (result.returncode, result.stdout) == (0, "passed\n"), result.stderr


def losses(stamps):
    """The index of each sample that follows a loss, and how many were lost there."""
    finder, blocks, done = GapFinder(1000, stamps[:1500]), [], 1500
    for now in np.arange(stamps[1500], stamps[-1] + 0.1, 0.005):
        due = np.searchsorted(stamps, now, side="right")
        blocks += finder.feed(COUNT[done:due, None], stamps[done:due], now)
        done = due
    assert np.concatenate([block.samples for block in blocks]).ravel().tolist() == list(
        range(1500, 3000)
    )
    return {int(block.samples[0, 0]): block.lost for block in blocks if block.lost}


@pytest.mark.parametrize("clock", CLOCKS)
def test_a_loss_is_counted_and_a_sender_that_catches_up_is_not(clock):
    stamps = CLOCKS[clock]
    assert losses(stamps) == {}
    assert losses(stamps + 0.05 * (COUNT > 2040)) == {2041: pytest.approx(50, abs=2)}
    assert losses(np.where(COUNT > 2040, np.maximum(stamps, 2.14), stamps)) == {}


def test_one_lost_sample_shows_on_an_exact_clock():
    assert losses((COUNT + (COUNT >= 2000)) / 1000) == {2000: 1}


@pytest.mark.parametrize(
    ("stamps", "declared", "rate"),
    [
        (COUNT / 200, 256, 200),
        (COUNT // 20 / 10 + COUNT % 20 / 256, 256, 200),  # chunks, dated back by the wrong rate
        (COUNT / 1003, 1000, 1000),
        (COUNT / 1000 + COUNT // 400 * 0.05, 1000, 1000),
        (COUNT / 1000, 250, 1000),
        (COUNT / 500, 0, 500),
    ],
)
def test_the_stamps_correct_a_wrong_rate(stamps, declared, rate):
    assert true_rate(stamps, declared) == rate


def test_a_library_that_cannot_be_loaded_is_named(tmp_path, monkeypatch):
    need_module("pylsl")
    (tmp_path / "liblsl.so").write_text("not a library")
    monkeypatch.setenv("PYLSL_LIB", str(tmp_path / "liblsl.so"))
    for name in [name for name in sys.modules if name.partition(".")[0] == "pylsl"]:
        monkeypatch.delitem(sys.modules, name)
    with pytest.raises(EmgError, match="set PYLSL_LIB"):
        open_source(SourceSettings(source="lsl"))
