import signal

from emg_prosthesis.bringup.restarts import BackOff, Note, Restart


def test_the_pause_grows_to_a_limit_and_starts_afresh_after_a_long_life():
    back_off = BackOff(0.0)
    pauses = [back_off.after_exit(1, now)[1].pause for now in (10, 20, 30, 40, 200)]
    assert pauses == [2, 4, 5, 5, 2]


def test_a_process_that_dies_before_its_pause_is_not_started_at_once():
    back_off = BackOff(0.0)
    assert back_off.after_exit(1, 5.0)[0] == 0
    assert back_off.after_exit(1, 5.25)[0] == 1.75


def test_the_new_process_learns_why_it_was_started(monkeypatch):
    assert Restart.of_this_process() is None
    _, restart = BackOff(0.0).after_exit(-signal.SIGKILL, 1.0)
    monkeypatch.setattr("os.environ", restart.environment())
    assert Restart.of_this_process() == restart
    assert "signal 9" in restart.cause


def test_a_note_belongs_to_one_node_of_one_graph():
    Note(0, "/left", "trainer").update({"profile": "ada"})
    Note(0, "/left", "trainer").update({"model": ""})
    assert Note(0, "/left", "trainer").read() == {"profile": "ada", "model": ""}
    for other in ((1, "/left", "trainer"), (0, "/", "trainer"), (0, "/left", "console")):
        assert Note(*other).read() == {}
