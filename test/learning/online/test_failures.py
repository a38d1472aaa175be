import numpy as np

from emg_prosthesis._support.background import Background
from emg_prosthesis.learning.online.coach import Coach
from emg_prosthesis.learning.online.profiles import Profiles


def test_an_error_in_training_fails_only_that_activity(caplog):
    def singular(session):
        yield from session.compute(np.linalg.inv, np.zeros((2, 2)))

    outcomes = []
    with Background() as background:
        coach = Coach(Profiles(), "ada", None, background, lambda model: None)
        coach.start(singular, outcomes.append)
        while coach.busy:
            coach.feed(None, 0.0)
    assert not outcomes[0].success
    assert "LinAlgError" in outcomes[0].message
    assert "Singular matrix" in caplog.text
