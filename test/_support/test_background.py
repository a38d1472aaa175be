import threading
from concurrent.futures import wait

from emg_prosthesis._support import background
from emg_prosthesis.signal.windows import decision_step


def test_our_code_pauses_for_a_decision_but_a_librarys_does_not(monkeypatch):
    monkeypatch.setattr(background, "_LONGEST_PAUSE", 60)
    with background.Background() as thread:
        thread.submit(int).result()
        with background.urgently():
            assert thread.submit(threading.get_ident).result(60)
            paused = thread.submit(decision_step, 1000)
            assert not wait([paused], timeout=0.05).done
        assert paused.result(30) == 25
