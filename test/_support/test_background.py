from emg_prosthesis._support.background import Background
from emg_prosthesis.errors import EmgError


def test_a_failure_that_nobody_asks_for_is_logged(caplog):
    def refuse():
        raise EmgError("The disk is full.")

    with Background() as thread:
        thread.submit(divmod, 1, 0)
        thread.submit(refuse)
        assert thread.submit(divmod, 7, 2).result() == (3, 1)
    bug, refusal = caplog.records
    assert bug.exc_info[0] is ZeroDivisionError
    assert (refusal.message, refusal.exc_info) == ("The disk is full.", None)
