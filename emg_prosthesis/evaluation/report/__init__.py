"""The evaluation as one HTML page, with no script and nothing to fetch."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import PurePath

from emg_prosthesis.evaluation import comparison, summary
from emg_prosthesis.evaluation.report.classes import clusters, confusion_matrix
from emg_prosthesis.evaluation.report.decisions import decisions
from emg_prosthesis.evaluation.report.memberships import (
    membership_key,
    membership_panels,
    memberships,
)
from emg_prosthesis.evaluation.report.page import page, pair, section, table
from emg_prosthesis.evaluation.report.rules import rules_section
from emg_prosthesis.evaluation.report.svg import Drawing, Markup, legend, palette, standalone, tag
from emg_prosthesis.evaluation.scores import Scores
from emg_prosthesis.evaluation.timeline import Timeline
from emg_prosthesis.evaluation.usability.results_csv import PastTest
from emg_prosthesis.learning.model import Model

_CONFUSION = "The % of each label's windows (rows) that were taken for each gesture (columns)."
_OUTCOMES = (
    "A contraction is carried out if the hand does as meant for over half of it, and a rest if the "
    "hand does not move. The delay counts from the start of the label."
)
_NOISE = "Each electrode's level in its strongest gesture, over its level at rest."
_FOLDS = "Each fold leaves some repetitions out of training, and is scored on those."


@dataclass(frozen=True)
class Subject:
    """What a report says about itself. `file` is the name of the model's file."""

    file: str
    day: date
    name: str = ""
    notes: str = ""
    tests: Sequence[PastTest] = ()


@dataclass(frozen=True)
class Report:
    subject: Subject
    model: Model
    timelines: Sequence[Timeline]
    scores: Scores
    #: These scores are from cross-validation.
    crossed: Scores | None = None
    compared: Sequence[comparison.Row] = ()
    cautions: Sequence[str] = ()

    def html(self) -> str:
        subject, scores = self.subject, self.scores
        title = f"Evaluation of {subject.file}" + f" for {subject.name}" * bool(subject.name)
        body = [
            tag("h1", title),
            tag("p", self._facts()),
            *[tag("p", subject.notes, class_="notes")] * bool(subject.notes),
            *(tag("p", caution, class_="caution") for caution in self.cautions),
            _tiles(scores),
            section("What the hand would do", _OUTCOMES, _outcome_table(scores), long=True),
            pair(
                section("Confusion matrix", _CONFUSION, confusion_matrix(scores)),
                section(
                    "Class clusters",
                    "Windows by label, in the plane that best parts the taught gestures.",
                    legend(self._colours),
                    clusters(self.model, self.timelines, self._colours),
                ),
            ),
            pair(
                _per_gesture(scores),
                section("After the gates", "The % of windows in which the hand", _actions(scores)),
            ),
            pair(
                section("Signal to noise", _NOISE, table(summary.noise_rows(scores))),
                section("Settings", "", table(self._settings(), (0, 1), head=False)),
            ),
            *self._usability(),
            section(
                "Decisions over time",
                "The label, the classifier's choice, and the hand's action after the gates.",
                *decisions(self.timelines, self.model.recipe.step, self._colours),
                long=True,
            ),
            *rules_section(self.model, self.timelines, self._colours),
            tag(
                "section", tag("h2", "Membership functions"), memberships(self.model, self._colours)
            ),
            *self._cross_validation(),
        ]
        return page(title, body)

    def figures(self) -> dict[str, str]:
        """Returns each figure as an SVG document, by a name for its file."""
        model, timelines, colours = self.model, self.timelines, self._colours
        groups = {
            "confusion": ([confusion_matrix(self.scores)], {}),
            "clusters": ([clusters(model, timelines, colours)], colours),
            "decisions": (decisions(timelines, model.recipe.step, colours), colours),
            "memberships": (membership_panels(model, colours), membership_key(model, colours)),
        }
        drawn = {
            f"{name}.svg": ([part for part in parts if isinstance(part, Drawing)], key)
            for name, (parts, key) in groups.items()
        }
        return {name: standalone(parts, key) for name, (parts, key) in drawn.items() if parts}

    @property
    def _colours(self) -> dict[str, str]:
        colours = palette(self.scores.gestures)
        return {gesture: colours[gesture] for gesture in self.scores.gestures}

    def _facts(self) -> str:
        names = [PurePath(timeline.recording.name).name for timeline in self.timelines]
        more = f" and {len(names) - 5} more" if len(names) > 5 else ""
        samples = sum(len(timeline.recording.samples) for timeline in self.timelines)
        return (
            f"Scored on {self.subject.day}, on {samples / self.model.rate:.0f} s of "
            f"{', '.join(names[:5])}{more}."
        )

    def _settings(self) -> list[tuple[str, str]]:
        model, recipe = self.model, self.model.recipe
        window, step = (1000 * count / recipe.rate for count in (recipe.window, recipe.step))
        band = "none, for an envelope"
        if recipe.band:
            top = min(recipe.band[1], recipe.rate / 2)
            band = f"{recipe.band[0]:g} to {top:g} Hz, with a notch at {recipe.mains:g} Hz"
        rows = [
            ("Preset", model.setup.preset),
            ("Signal", f"{recipe.channels} channels at {recipe.rate:g} Hz"),
            ("Filter", band),
            ("Window", f"{window:.0f} ms, every {step:.0f} ms"),
            ("Features", ", ".join(recipe.features)),
            ("Sensitivity", f"{model.choices.sensitivity:g}"),
        ]
        for own in model.choices.gestures:
            changes = [
                *["switched off"] * (not own.enabled),
                *[f"speed {own.speed:g}"] * (own.speed != 1),
                *[f"sensitivity {own.sensitivity}"] * (own.sensitivity is not None),
                *[f"grip {own.grip}"] * bool(own.grip),
            ]
            rows += [(own.gesture, ", ".join(changes))] * bool(changes)
        return rows

    def _usability(self) -> list[Markup]:
        rows = [("test", "when", "trials", "completed", "time of a trial")] + [
            (
                each.test + " (simulated)" * each.synthetic,
                f"{each.when:%Y-%m-%d %H:%M}",
                str(each.trials),
                summary.percent(each.completed / each.trials),
                "-" if each.seconds is None else f"{each.seconds:.1f} s",
            )
            for each in self.subject.tests
        ]
        words = "The profile's latest runs in the console, each with the model of its day."
        return [section("Usability tests", words, table(rows, (0, 1)))] * (len(rows) > 1)

    def _cross_validation(self) -> list[Markup]:
        if (crossed := self.crossed) is None:
            return []
        return [
            tag("h1", "Cross-validated by repetition"),
            tag("p", "The same preset, trained afresh on these files."),
            _tiles(crossed),
            pair(
                section("Confusion matrix", _CONFUSION, confusion_matrix(crossed)),
                _per_gesture(crossed),
            ),
            section("Folds", _FOLDS, table(comparison.in_words(self.compared), (0, 1)), long=True),
        ]


def _tiles(scores: Scores) -> Markup:
    tiles = (
        tag("div", name, tag("b", value), tag("span", counted))
        for name, value, counted in summary.headlines(scores)
    )
    return tag("div", tiles, class_="tiles")


def _outcome_table(scores: Scores) -> Markup:
    return table(summary.outcome_rows(scores), worded=(0, 3, 4))


def _per_gesture(scores: Scores) -> Markup:
    words = "The classifier's own choice, before the gates."
    return section("Recognition", words, table(summary.gesture_rows(scores)))


def _actions(scores: Scores) -> Markup:
    rows = [(summary.ACTION_WORDS[key], summary.percent(x)) for key, x in scores.actions.items()]
    return table(rows, head=False)
