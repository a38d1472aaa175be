"""What the hand would have made of each gesture's contractions, and of each electrode."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from emg_prosthesis._support.types import Array
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.reasons import Reason, kind_of
from emg_prosthesis.evaluation.timeline import Timeline
from emg_prosthesis.gestures import REST, parts_of, spelled_as
from emg_prosthesis.learning.model import Model
from emg_prosthesis.recordings.assembly.channels import listed

NO_POSE, TAKEN_FOR_REST, OTHER_MOVEMENT = "no pose", "taken for rest", "another movement"


@dataclass(frozen=True)
class GestureOutcome:
    """A contraction is carried out if the hand does as meant in over half of its windows.

    A rest is carried out only if the hand does not move at all.
    """

    contractions: int
    carried_out: int
    #: The median time from the label's start to the right movement, among those carried out.
    delay_ms: float | None
    #: The contractions that were not carried out, each counted under its commonest reason.
    missed: dict[str, int]
    #: The windows in which the hand held still, by the reason.
    holds: dict[str, int]


def without_pose(model: Model, poses: str | Path = "") -> list[str]:
    """Finds the gestures that cannot move the hand, or only in part. `poses` is a file of more."""
    if model.thresholds is None:  # control by single muscles chooses among grips of its own
        return []
    known = {*load_poses(poses), *(pose.name for pose in model.choices.poses)}
    grips = model.choices.grips
    return [
        name
        for name in model.gestures
        if name != REST
        and spelled_as(name, known) not in known
        and any(grips.get(part, part) not in known for part in parts_of(name))
    ]


def pose_advice(names: Sequence[str]) -> str:
    """Is empty if there are no such names."""
    if not names:
        return ""
    return (
        f"There is no pose for {listed(names)}, so the hand will hold still. Give each a built-in "
        f"name, as in --labels {names[0]}=close, or give run and evaluate a file of --poses."
    )


def gesture_outcomes(
    timelines: Sequence[Timeline], poseless: Collection[str]
) -> dict[str, GestureOutcome]:
    delays: defaultdict[str, list[float]] = defaultdict(list)
    missed, holds = (defaultdict[str, Counter[str]](Counter) for _ in range(2))
    counts = Counter[str]()
    for timeline in timelines:
        for label in timeline.recording.contractions:
            name, rows = label.gesture, timeline.rows(label)
            if rows.start == rows.stop:
                continue
            counts[name] += 1
            failures = Counter(_failures(timeline, rows, name, poseless))
            holds[name].update({why: n for why, n in failures.items() if why != OTHER_MOVEMENT})
            if failures and (name == REST or 2 * failures.total() >= rows.stop - rows.start):
                missed[name][failures.most_common(1)[0][0]] += 1
            elif name != REST:
                first = int(np.searchsorted(timeline.sample, label.start, "right"))
                moved = first + int(np.argmax(timeline.action[first : rows.stop] == name))
                delays[name].append(
                    (timeline.sample[moved] - label.start) / timeline.recording.rate
                )
    return {
        name: GestureOutcome(
            count,
            count - missed[name].total(),
            round(1000 * float(np.median(delays[name])), 1) if delays[name] else None,
            dict(missed[name].most_common()),
            dict(holds[name].most_common()),
        )
        for name, count in counts.items()
    }


def _failures(timeline: Timeline, rows: slice, name: str, poseless: Collection[str]) -> list[str]:
    """Gives a reason for each window in which the hand did not do as meant."""
    reasons = []
    for action, reason in zip(timeline.action[rows], timeline.reason[rows], strict=True):
        if action == REST and name != REST:
            is_electrode = kind_of(reason) is Reason.ELECTRODE
            reasons.append("bad electrode" if is_electrode else str(reason) or TAKEN_FOR_REST)
        elif action != name:
            reasons.append(OTHER_MOVEMENT)
        elif name in poseless:
            reasons.append(NO_POSE)
    return reasons


def signal_to_noise(timelines: Sequence[Timeline]) -> dict[str, float | None]:
    """Compares each electrode's level in its strongest gesture with its level at rest, in dB.

    It is None where there is no rest, no movement or no signal.
    """
    levels: defaultdict[str, list[Array]] = defaultdict(list)
    for timeline in timelines:
        for label in timeline.recording.contractions:
            if len(own := timeline.levels[timeline.rows(label)]):
                levels[label.gesture].append(own)
    usual = {name: np.median(np.concatenate(own), axis=0) for name, own in levels.items()}
    channels, rest = timelines[0].recording.channels, usual.pop(REST, None)
    if rest is None or not usual:
        return dict.fromkeys(channels)
    with np.errstate(all="ignore"):
        ratios = 20 * np.log10(np.max(list(usual.values()), axis=0) / rest)
    return {
        name: round(float(ratio), 1) if np.isfinite(ratio) else None
        for name, ratio in zip(channels, ratios, strict=True)
    }
