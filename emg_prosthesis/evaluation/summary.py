"""Scores as JSON and in words."""

from collections.abc import Iterable, Sequence
from typing import Any

from emg_prosthesis.evaluation.scores import Scores

SYNTHETIC = "Synthetic data from the simulator: these scores say nothing about a real arm."
TRAINED_ON = (
    "The model was trained on some of these very windows, so its scores flatter it. "
    "Give other recordings, or add --cross-validate."
)
ACTION_WORDS = {
    "right": "did the labelled movement",
    "held": "held still during a movement",
    "wrong": "did another movement",
    "moved_at_rest": "moved during rest",
}
_FIELDS = (
    *("accuracy", "balanced_accuracy", "contraction_accuracy", "windows", "contractions"),
    *("sensitivity", "specificity", "actions", "unknown", "faulty_windows", "short_contractions"),
    "gestures",
)
_MATRICES = ("confusion", "contraction_confusion", "action_confusion")


def as_json(scores: Scores) -> dict[str, Any]:
    return {name: getattr(scores, name) for name in _FIELDS} | {
        name: getattr(scores, name).tolist() for name in _MATRICES
    }


def percent(share: float | None) -> str:
    return "-" if share is None else f"{100 * share:.1f} %"


def cautions(scores: Scores, crossed: Scores | None = None) -> list[str]:
    single = [name for name in scores.sensitivity if crossed and name not in crossed.sensitivity]
    found = (
        single and f"Cross-validation cannot score {_some(single)}, for want of a repetition.",
        scores.unknown
        and f"The model does not know {_some(scores.unknown)}, so those windows count as wrong. "
        "Rename them or leave them out with --labels.",
        scores.faulty_windows
        and f"{scores.faulty_windows} of {scores.windows} windows have a bad electrode. They are "
        "scored as they are decided live: without it, or as rest.",
        scores.short_contractions
        and f"Contractions with no whole window are not scored: {scores.short_contractions}.",
    )
    return [caution for caution in found if isinstance(caution, str)]


def headlines(scores: Scores) -> list[tuple[str, str, str]]:
    """Each figure's name, its value, and what it counts."""
    return [
        ("Balanced accuracy", percent(scores.balanced_accuracy), "each gesture counts alike"),
        ("Accuracy per window", percent(scores.accuracy), f"of {scores.windows} windows"),
        (
            "Accuracy per contraction",
            percent(scores.contraction_accuracy),
            f"of {scores.contractions} contractions",
        ),
    ]


def gesture_rows(scores: Scores) -> list[tuple[str, str, str, str]]:
    sensitivity, specificity = scores.sensitivity, scores.specificity
    return [("gesture", "windows", "sensitivity", "specificity")] + [
        (name, str(count), percent(sensitivity.get(name)), percent(specificity.get(name)))
        for name, count in zip(scores.gestures, scores.confusion.sum(axis=1), strict=True)
    ]


def as_text(scores: Scores) -> str:
    numbers = [str(number) for number in range(1, len(scores.gestures) + 1)]
    confusion = [("", *numbers)] + [
        (f"{number:>2} {name}", *(str(count or ".") for count in row))
        for number, name, row in zip(numbers, scores.gestures, scores.confusion, strict=True)
    ]
    actions = [(f"  {ACTION_WORDS[key]}", percent(share)) for key, share in scores.actions.items()]
    blocks = (
        [f"{name:26}{value:>7}  {counted}" for name, value, counted in headlines(scores)],
        _aligned(gesture_rows(scores)),
        ["Windows by label (rows) and by the classifier's choice (columns):", *_aligned(confusion)],
        ["After the gates, the hand", *_aligned(actions)],
    )
    return "\n\n".join("\n".join(block) for block in blocks)


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]


def _some(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
