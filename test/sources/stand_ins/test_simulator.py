import numpy as np
import pytest
from scipy.signal import welch

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import Recording
from emg_prosthesis.sources import SourceSettings, open_source
from emg_prosthesis.sources.stand_ins.replay import Player
from emg_prosthesis.sources.stand_ins.virtual_forearm import Forearm


def listen(source, start, stop, step=0.025):
    times = np.arange(round(start / step), round(stop / step) + 1) * step
    return np.concatenate([block.samples for now in times for block in source.read(now)])


def test_the_signal_looks_like_muscle_and_follows_effort():
    rest, gentle, firm = (
        Forearm(1000, 8, mains=60).contract(gesture, effort, 20_000)
        for gesture, effort in (("rest", 0), ("close", 0.2), ("close", 0.8))
    )
    hertz, power = welch(firm[:, 0], 1000, nperseg=100)
    assert 50 <= hertz[power.argmax()] <= 150
    assert firm.std() / gentle.std() == pytest.approx(4, rel=0.1)
    assert welch(rest[:, 0], 1000, nperseg=1000)[1].argmax() == 60
    likeness = np.corrcoef(firm.T)[0]
    assert likeness[1] > likeness[4]


def test_a_seed_and_a_script_fix_the_signal_however_it_is_read():
    def signal(seed, step):
        return listen(open_source(SourceSettings(script="rest:1,Close:1", seed=seed)), 0, 3, step)

    first = signal(1, 0.025)
    assert first == pytest.approx(signal(1, 0.1))
    assert not np.allclose(first, signal(2, 0.025))
    rest, close, again = (first[start + 400 : start + 1000].std() for start in (0, 1000, 2000))
    assert close > 10 * max(rest, again)


def test_a_gesture_on_request_overrides_the_script():
    source = open_source(SourceSettings(script="rest:1"))
    quiet = listen(source, 0, 1)
    source.perform("anything new", 1)
    assert listen(source, 1, 2).std() > 10 * quiet.std()
    assert source.info.synthetic


@pytest.mark.parametrize("script", ["open", "open:0", ":1", "open:nan", "open:1;rest:x"])
def test_a_bad_script_shows_the_form(script):
    with pytest.raises(EmgError, match="like rest:1,open:2"):
        open_source(SourceSettings(script=script))


def test_a_replay_keeps_time_marks_breaks_and_never_bursts_after_a_stall():
    samples = np.arange(2000.0)[:, None]
    player = Player(Recording(samples, 1000, ("a",), breaks=(60,)))
    assert player.read(5.0) == []
    assert [(len(block.samples), block.lost) for block in player.read(5.1)] == [(60, 0), (40, 1)]
    assert player.read(60.0)[0].samples[[0, -1], 0].tolist() == [100, 349]
    assert listen(player, 60, 62)[-1] == 1999
    assert player.finished
