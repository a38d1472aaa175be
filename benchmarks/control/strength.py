"""How hard the simulated hand grips a bottle, driven by real contractions of three strengths."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from benchmarks.common.actions import Figures
from benchmarks.sets import datasets
from benchmarks.sets.tasks import TASKS
from emg_prosthesis.control import Pipeline
from emg_prosthesis.control.hand_control import HandControl, HandState, Wish
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.motion.steps import HORIZON
from emg_prosthesis.hands import HandSettings
from emg_prosthesis.hands.simulators.mujoco import MujocoHand
from emg_prosthesis.hands.supervisor import Supervisor
from emg_prosthesis.learning import Model, train
from emg_prosthesis.recordings import Recording

EFFORTS = ("20P", "50P", "80P")
# The set's only grip is a tripod, which at 20 % is hardly more than rest. So the flexor closes.
GESTURE, POSE = "wrist_flexion", "close"


def contact_force(hand: MujocoHand) -> float:
    """Return the sum of the newtons with which the hand presses on the object."""
    import mujoco

    bodies, force, total = hand.model.geom_bodyid, np.zeros(6), 0.0
    thing, scenery = hand.model.body("object").id, {0, hand.model.body("stand").id}
    for index, contact in enumerate(hand.data.contact):
        touching = set(bodies[contact.geom].tolist())
        if thing in touching and not touching & scenery:
            mujoco.mj_contactForce(hand.model, hand.data, index, force)
            total += force[0]
    return float(total)


def force_after(model: Model, samples: np.ndarray) -> float:
    """Play the signal to a hand at the bottle, and return the force that it ends with."""
    hand = MujocoHand(HandSettings("mujoco", profile="cylinder"))
    # The stand stays, so that a grip too gentle to carry the bottle still has a force.
    hand.keep_stand()
    supervisor, control = Supervisor(hand), HandControl(load_poses())
    control.set_hand(HandState(real=False), 0.0)
    control.set_grips({GESTURE: POSE})
    for decision in Pipeline(model).push(samples):
        now = decision.sample / model.rate
        action = decision.action if decision.action == GESTURE else "rest"
        point = control.act(Wish(action, decision.speed, strength=decision.strength), now, None)
        if point is not None:
            supervisor.follow(supervisor.names, [(HORIZON, point)], now)
        supervisor.step(now)
        control.motion.observe(supervisor.position, now)
    return contact_force(hand)


def taught_every_effort(subject: Path) -> tuple[Model, dict[str, list[Recording]]]:
    """Return a model of two repetitions at every effort, and each effort's later ones."""
    recorded = {effort: datasets.force(subject, effort) for effort in EFFORTS}
    model = train([part for parts in recorded.values() for part in parts if _repetition(part) <= 2])
    return model, {
        effort: [part for part in parts if _repetition(part) > 2]
        for effort, parts in recorded.items()
    }


def grip_forces(data: Path, limit: int | None = None) -> dict[str, Figures]:
    """Return each subject's force on the bottle at each effort.

    A contraction is played three times over, so that the fingers arrive, and rest comes after it.
    The figure is the largest force, because a faint contraction does not always close the hand.
    """
    rows = {}
    for subject in TASKS["force"].subjects(data)[:limit]:
        (model, unseen), row = taught_every_effort(subject), {}
        for effort, later in unseen.items():
            rest = next(part.samples for part in later if part.gestures == ("rest",))
            grips = [part.samples for part in later if part.gestures == (GESTURE,)]
            forces = [force_after(model, np.vstack([rest, *[grip] * 3, rest])) for grip in grips]
            row[f"{effort[:-1]} % effort, N"] = max(forces)
        rows[subject.name] = row
    return rows


def _repetition(part: Recording) -> int:
    return part.contractions[0].repetition
