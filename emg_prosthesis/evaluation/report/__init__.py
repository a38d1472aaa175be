"""The evaluation as one HTML page, with no script and nothing to fetch."""

from collections.abc import Iterable, Sequence
from pathlib import PurePath

from emg_prosthesis.evaluation import summary
from emg_prosthesis.evaluation.report.classes import clusters, confusion_matrix
from emg_prosthesis.evaluation.report.decisions import decisions
from emg_prosthesis.evaluation.report.memberships import memberships
from emg_prosthesis.evaluation.report.svg import Markup, legend, palette, tag
from emg_prosthesis.evaluation.scores import Scores
from emg_prosthesis.evaluation.timeline import Timeline
from emg_prosthesis.learning.model import Model

_HEAD = Markup("""
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { margin: 0 auto; padding: 24px 16px; max-width: 1090px; background: #f3f5f7; color: #1b2530;
  font: 15px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; print-color-adjust: exact }
h1 { margin: 0; font-size: 26px } h2 { margin: 0; font-size: 17px }
p { margin: 4px 0 10px; color: #52606d }
section, .tiles div { background: #fff; border: 1px solid #dde2e7; border-radius: 8px;
  padding: 16px 20px; margin-top: 14px; min-width: 0; break-inside: avoid }
.tiles, .pair, .panels { display: grid; gap: 0 14px;
  grid-template-columns: repeat(auto-fit, minmax(min(var(--least), 100%), 1fr)) }
.tiles { --least: 220px } .pair { --least: 440px } .panels { --least: 300px; row-gap: 8px }
.tiles b { display: block; font-size: 30px; line-height: 1.25 } .tiles span { color: #52606d }
.caution { margin: 8px 0 0; padding: 8px 14px; border-left: 4px solid #d97706; background: #fff4e0;
  color: #5c3a00 }
table { width: 100%; margin-top: 6px; border-collapse: collapse;
  font-variant-numeric: tabular-nums }
th, td { padding: 4px 0 4px 10px; border-bottom: 1px solid #edf0f3; text-align: right }
th { font-weight: 600 } tr > :first-child { padding-left: 0; text-align: left }
tr > :not(:first-child) { white-space: nowrap }
.legend { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 0 0 10px; padding: 0;
  list-style: none; font-size: 13px }
.legend i { display: inline-block; width: 10px; height: 10px; margin-right: 5px;
  border-radius: 2px }
svg { display: block; max-width: 100%; margin: 0 auto; font-size: 12px; overflow: visible }
text { fill: #1b2530 } .tick { fill: #667482; font-size: 11px } .light { fill: #fff }
.frame { fill: none; stroke: #cfd6dd } path { fill: none; stroke-width: 1.4 }
details { margin-top: 8px; font-size: 13px } summary { cursor: pointer; font-size: 15px }
</style>
""")
_CONFUSION = "The % of each label's windows (rows) that were taken for each gesture (columns)."


def report_page(
    name: str,
    model: Model,
    timelines: Sequence[Timeline],
    scores: Scores,
    crossed: Scores | None,
    cautions: Iterable[str],
) -> str:
    """`name` is the model's, and `crossed` are the scores from cross-validation."""
    title, colours = f"Evaluation of {name}", palette(scores.gestures)
    colours = {gesture: colours[gesture] for gesture in scores.gestures}
    body = [
        tag("h1", title),
        tag("p", _facts(model, timelines)),
        *(tag("p", caution, class_="caution") for caution in cautions),
        _tiles(scores),
        _pair(
            _section("Confusion matrix", _CONFUSION, confusion_matrix(scores)),
            _section(
                "Class clusters",
                "Windows by label, in the plane that best parts the taught gestures.",
                legend(colours),
                clusters(model, timelines, colours),
            ),
        ),
        _pair(
            _section("Per gesture", "The classifier's own choice.", _gesture_table(scores)),
            _section("After the gates", "The % of windows in which the hand", _actions(scores)),
        ),
        _section(
            "Decisions over time",
            "The label, the classifier's choice, and the hand's action after the gates.",
            *decisions(timelines, model.recipe.step, colours),
        ),
        tag("section", tag("h2", "Membership functions"), memberships(model, colours)),
    ]
    if crossed:
        words = "The same preset, trained afresh on these files with repetitions left out in turn."
        body += [
            tag("h1", "Cross-validated by repetition", style="margin-top:28px"),
            tag("p", words),
            _tiles(crossed),
            _pair(
                _section("Confusion matrix", _CONFUSION, confusion_matrix(crossed)),
                _section("Per gesture", "The classifier's own choice.", _gesture_table(crossed)),
            ),
        ]
    page = tag("html", tag("head", _HEAD, tag("title", title)), tag("body", body), lang="en")
    return f"<!DOCTYPE html>\n{page}\n"


def _facts(model: Model, timelines: Sequence[Timeline]) -> str:
    names = [PurePath(timeline.recording.name).name for timeline in timelines]
    more = f" and {len(names) - 5} more" if len(names) > 5 else ""
    seconds = sum(len(timeline.recording.samples) for timeline in timelines) / model.rate
    return (
        f"Preset {model.setup.preset}, {len(model.channels)} channels at {model.rate:g} Hz, "
        f"windows of {1000 * model.recipe.window / model.rate:.0f} ms. "
        f"Scored on {seconds:.0f} s of {', '.join(names[:5])}{more}."
    )


def _section(title: str, words: str, *content: Markup) -> Markup:
    return tag("section", tag("h2", title), tag("p", words), content)


def _pair(*sections: Markup) -> Markup:
    return tag("div", sections, class_="pair")


def _tiles(scores: Scores) -> Markup:
    tiles = (
        tag("div", name, tag("b", value), tag("span", counted))
        for name, value, counted in summary.headlines(scores)
    )
    return tag("div", tiles, class_="tiles")


def _gesture_table(scores: Scores) -> Markup:
    head, *rows = summary.gesture_rows(scores)
    return tag("table", _row("th", head), (_row("td", row) for row in rows))


def _actions(scores: Scores) -> Markup:
    rows = ((summary.ACTION_WORDS[key], summary.percent(x)) for key, x in scores.actions.items())
    return tag("table", (_row("td", row) for row in rows))


def _row(kind: str, cells: Iterable[str]) -> Markup:
    return tag("tr", (tag(kind, cell) for cell in cells))
