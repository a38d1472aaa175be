import pytest

from emg_prosthesis.console.wording import for_the_page


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            "No port a. Check the cable; emg-prosthesis doctor lists ports.",
            "No port a. Check the cable.",
        ),
        ("It is garbage. Set --baud.\nOr replug it.", "It is garbage. Or replug it."),
        ("The model was made without --ring.", "The model was made without ring."),
        ("Loaded a--b. It took 1.5 s; that is fine.", "Loaded a--b. It took 1.5 s; that is fine."),
        ("Move it, or use the preset one-site.", "Move it, or choose One muscle."),
        ("", ""),
    ],
)
def test_advice_that_needs_a_terminal_is_left_out(message, shown):
    assert for_the_page(message) == shown
