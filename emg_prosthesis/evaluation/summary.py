"""Scores as JSON and in words."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from emg_prosthesis.evaluation.scores import Scores
from emg_prosthesis.gestures import REST

SYNTHETIC = "Synthetic data from the simulator: these scores say nothing about a real arm."
TRAINED_ON = (
    "The model was trained on some of these very windows, so its scores flatter it. "
    "Give other recordings, or add --cross-validate."
)
ACTION_WORDS = {
    "right": "was told the labelled movement",
    "held": "held still during a movement",
    "wrong": "was told another movement",
    "moved_at_rest": "moved during rest",
}
_FIELDS = (
    *("accuracy", "balanced_accuracy", "contraction_accuracy", "windows", "contractions"),
    *("sensitivity", "specificity", "actions", "unknown", "faulty_windows", "short_contractions"),
    *("gestures", "carried_out", "snr_db"),
)
_MATRICES = ("confusion", "contraction_confusion", "action_confusion")


def as_json(scores: Scores) -> dict[str, Any]:
    return {
        **{name: getattr(scores, name) for name in _FIELDS},
        **{name: getattr(scores, name).tolist() for name in _MATRICES},
        "outcomes": {name: asdict(own) for name, own in scores.outcomes.items()},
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
    movements = sum(own.contractions for name, own in scores.outcomes.items() if name != REST)
    return [
        ("Carried out by the hand", percent(scores.carried_out), f"of {movements} movements"),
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


def outcome_rows(scores: Scores) -> Sequence[tuple[str, ...]]:
    windows = dict(zip(scores.gestures, scores.confusion.sum(axis=1).tolist(), strict=True))
    return [("gesture", "carried out", "delay", "missed", "held, % of windows")] + [
        (
            name,
            f"{own.carried_out} of {own.contractions}",
            "-" if own.delay_ms is None else f"{own.delay_ms:.0f} ms",
            ", ".join(f"{count} {why}" for why, count in own.missed.items()) or "-",
            ", ".join(
                f"{why} {share:.0f}"
                for why, count in own.holds.items()
                if (share := 100 * count / windows[name]) >= 0.5
            )
            or "-",
        )
        for name, own in scores.outcomes.items()
    ]


def noise_rows(scores: Scores) -> list[tuple[str, str]]:
    ratios = scores.snr_db.items()
    cells = [(name, "-" if ratio is None else f"{ratio:.1f} dB") for name, ratio in ratios]
    return [("electrode", "signal to noise"), *cells]


def as_text(scores: Scores) -> str:
    numbers = [str(number) for number in range(1, len(scores.gestures) + 1)]
    confusion = [("", *numbers)] + [
        (f"{number:>2} {name}", *(str(count or ".") for count in row))
        for number, name, row in zip(numbers, scores.gestures, scores.confusion, strict=True)
    ]
    actions = [(f"  {ACTION_WORDS[key]}", percent(share)) for key, share in scores.actions.items()]
    blocks = (
        [f"{name:26}{value:>7}  {counted}" for name, value, counted in headlines(scores)],
        aligned(outcome_rows(scores), worded=(0, 3, 4)),
        aligned(gesture_rows(scores)),
        ["Windows by label (rows) and by the classifier's choice (columns):", *aligned(confusion)],
        ["After the gates, the hand", *aligned(actions)],
        aligned(noise_rows(scores)),
    )
    return "\n\n".join("\n".join(block) for block in blocks)


def aligned(rows: Sequence[Sequence[str]], worded: Sequence[int] = (0,)) -> list[str]:
    """Sets the `worded` columns to the left, and the figures to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            (cell.ljust if index in worded else cell.rjust)(widths[index])
            for index, cell in enumerate(row)
        ).rstrip()
        for row in rows
    ]


def _some(names: Iterable[str]) -> str:
    names = list(names)
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more" if len(names) > 8 else "")
