"""Finding the contractions of a calibration in which the wearer did something else."""

from dataclasses import replace

from emg_prosthesis.errors import EmgError
from emg_prosthesis.gestures import OPEN, REST, axis_of, parts_of
from emg_prosthesis.learning.adaptation.adapting import adapt
from emg_prosthesis.learning.checking import Doubt, doubt_of, doubts_among, spoiled_gesture
from emg_prosthesis.learning.examples import Examples, healthy, join_examples, labelled_frames
from emg_prosthesis.learning.model import Model, fit_model
from emg_prosthesis.recordings.recording import Contraction, Recording

_FOLDS, _JUDGE_WINDOWS = 3, 150


def slips_in(recording: Recording, model: Model, old: Model | None) -> dict[Contraction, Doubt]:
    """Judge each contraction by the others, or by an `old` model that knows this wearing.

    `model` is the one that was made from the recording.
    """
    if model.memory.examples is None:
        return {}
    found = [
        (label, Examples.of(sound, label.gesture))
        for label, frames in labelled_frames(recording, model.recipe)
        if len(sound := healthy(frames, model.recipe))
    ]
    if old:  # it cannot judge a gesture that is new to it
        known = [pair for pair in found if pair[0].gesture in old.gestures]
        doubts = {label: doubt_of(old, part) for label, part in known}
    else:
        examples = join_examples(part for _, part in found)

        def judge(others: Examples) -> Model:
            return fit_model(model.setup, others.bounded(_JUDGE_WINDOWS), quick=True)

        folds = examples.folds(_FOLDS)
        folds[examples.gesture == REST] = -1
        doubts = {found[d.contraction][0]: d for d in doubts_among(examples, folds, judge)}
    return {
        label: doubt
        for label, doubt in doubts.items()
        if doubt and label.gesture != REST and doubt.looked_like not in parts_of(label.gesture)
    }


def harm_done(old: Model, model: Model) -> tuple[str, str] | None:
    """Name a gesture that a whole new calibration would spoil, and the one that it is taken for.

    A wearer may mean to make any gesture differently now, but the hand must still open. So the old
    model must not take the new `open` for a grip that it still knows.
    """
    spoiled = spoiled_gesture(old, model)
    for pair in model.memory.review.alike:
        if spoiled in pair:
            return spoiled, pair[pair[0] == spoiled]
    today = model.kept_examples("calibrated").of_gestures(old.gestures)
    if OPEN in today.gestures and (doubt := doubt_of(old, today.of_gestures([OPEN]))):
        rival = doubt.looked_like
        if axis_of(rival)[0] == "grip" and old.recall(today).get(rival, 0) > 0.5:
            return OPEN, rival
    return None


def with_what_they_had(model: Model, old: Model, recording: Recording, names: list[str]) -> Model:
    """Give these gestures the old model's examples, moved as the recorded gestures have moved."""
    try:
        moved = adapt(old, recording)[0]
    except EmgError:  # too little was recorded to tell how
        moved = old
    had = moved.kept_examples("calibrated").of_gestures(names)
    examples = join_examples([model.kept_examples("calibrated"), had])
    fitted = fit_model(model.setup, examples, old.gestures, ignored=model.memory.ignored)
    memory = replace(model.memory, examples=fitted.memory.examples)
    return replace(fitted, memory=memory, choices=model.choices)
