"""Whatever happens, and in whatever order, a held grip loosens only when that is meant.

Real features go through the real step, controller and supervisor, joined as the graph joins them.
"""

import contextlib
from dataclasses import replace
from functools import cache

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule, run_state_machine_as_test

from emg_prosthesis.choices import Choices, GestureSettings
from emg_prosthesis.control.core import Core
from emg_prosthesis.control.decisions.triggers.modes import Modes
from emg_prosthesis.control.motion.poses import load_poses
from emg_prosthesis.control.reasons import Reason, is_relaxed
from emg_prosthesis.control.state import Situation
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.compiling import Overrides, compile_plan
from emg_prosthesis.recordings.guided.prompts import HOLD, Prompt
from emg_prosthesis.running.spares import Spares
from emg_prosthesis.signal.electrodes.states import FLAT
from emg_prosthesis.signal.extractor import Extractor, join_frames
from support.bench_hand import STEP, BenchHand
from support.subjects import trained_subject

GESTURES = ("open", "close", "pinch", "wrist_flexion")
#: The index finger's middle joint is past this in every grip that is made here.
GRIPPING = 0.7
SWAPS = ({}, {"open": "close", "close": "open"}, {"open": "pinch", "pinch": "open"})
GRIPS = st.dictionaries(st.sampled_from(GESTURES), st.sampled_from(["open", "point", "key"]))


@cache
def windows_of(data):
    """Each gesture's windows, without the few that the model mistakes."""
    model, unseen = trained_subject(data)
    found = {}
    for name in ("rest", *GESTURES):
        frames = join_frames(list(Extractor(model.recipe).push(unseen[name].samples)))[1:]
        right = model.recognizer.recognise(frames.values)[0].argmax(axis=1)
        frames = frames[right == model.gestures.index(name)]
        found[name] = [frames[row : row + 1] for row in range(len(frames))]
    return found


class Wearing(RuleBasedStateMachine):
    def __init__(self, data, tally):
        super().__init__()
        self.trained, self.windows, self.tally = trained_subject(data)[0], windows_of(data), tally
        self.bench, self.prompt, self.count = BenchHand(), Prompt(), 0
        self.swap, self.grips, self.off, self.overrides = {}, {}, "", Overrides()
        self.doing, self.means_open, self.commanded, self.shown = "rest", False, False, False
        self.restart_classifier(silence=0)

    def model(self):
        own = {name: GestureSettings(name, grip=grip) for name, grip in self.grips.items()}
        own |= {self.off: GestureSettings(self.off, enabled=False)} if self.off else {}
        gestures = tuple(self.swap.get(name, name) for name in self.trained.gestures)
        return replace(self.trained.light(), gestures=gestures, choices=Choices((*own.values(),)))

    def hand_over(self):
        model = self.model()
        self.core.use(compile_plan(model, self.overrides), Spares(model))
        self.bench.control.set_grips(model.choices.grips)

    def live(self, seconds, faulty=False):
        bench = self.bench
        for _ in range(round(seconds / STEP)):
            windows, self.count = self.windows[self.doing], self.count + 1
            frames = windows[self.count % len(windows)]
            if faulty:
                frames = replace(frames, electrodes=np.full_like(frames.electrodes, FLAT))
            halts = {
                Reason.RELEASING: bench.supervisor.releasing,
                Reason.STOPPED: not bench.supervisor.enabled,
                Reason.CALIBRATING: self.prompt.recording,
            }
            halt = next((reason for reason, holds in halts.items() if holds), Reason.NONE)
            in_lesson = self.prompt.teaching or self.prompt.recording
            situation = Situation(bench.control.held_grip(bench.now), halt, in_lesson)
            (decision,) = self.core.run(frames, situation)
            before = bench.angle("index_pip")
            bench.act(
                *(decision.action, STEP, decision.speed, self.prompt),
                gesture=decision.gesture,
                held_back=not is_relaxed(decision.gesture, decision.reason.kind),
                can_open=not self.off,
            )
            self.check(before, bench.angle("index_pip"), in_lesson)

    def check(self, before, after, in_lesson):
        self.commanded &= self.bench.supervisor.moving or self.bench.control.guided(self.bench.now)
        self.shown = (self.shown and after > 0.3) or (self.prompt.recording and before < GRIPPING)
        if before > GRIPPING and not self.shown:
            self.tally["held"] += 1
            if after < before - 0.01 and not (self.commanded or self.bench.supervisor.releasing):
                assert self.means_open and not in_lesson
                self.tally["opened"] += 1

    @initialize(grip=st.sampled_from(["close", "pinch"]))
    def pick_something_up(self, grip):
        self.contract(grip, 1.5)

    @rule(gesture=st.sampled_from(["rest", *GESTURES]), seconds=st.sampled_from([0.1, 0.4, 1.5]))
    def contract(self, gesture, seconds):
        if gesture != self.doing:
            name = self.swap.get(gesture, gesture)
            self.doing, self.means_open = gesture, self.grips.get(name, name) == "open"
        self.live(seconds)

    @rule()
    def pulse_twice(self):
        if wake := self.overrides.wake:
            self.means_open = False
            made = self.swap.get(wake, wake)
            for self.doing in ("rest", made, "rest", made, "rest"):
                self.live(0.5)

    @rule(swap=st.sampled_from(SWAPS))
    def change_the_model(self, swap):
        self.swap = swap
        self.hand_over()
        self.live(0.3)

    @rule(grips=GRIPS, off=st.sampled_from(["", "open"]), wake=st.sampled_from(["", *GESTURES]))
    def change_the_settings(self, grips, off, wake):
        self.grips = {name: grip for name, grip in grips.items() if name != off}
        self.off, self.overrides = off, Overrides(wake=wake)
        self.hand_over()
        self.live(0.3)

    @rule(share=st.sampled_from([0.3, 1.0]))
    def reshape_the_fist(self, share):
        if self.bench.angle("index_pip") > GRIPPING:
            self.bench.control.set_poses({**load_poses(), "close": share * load_poses()["close"]})

    @rule(gesture=st.sampled_from(GESTURES), recording=st.booleans())
    def take_a_lesson(self, gesture, recording):
        self.prompt = Prompt(HOLD, gesture, recording=recording, teaching=not recording)
        self.doing, self.means_open = gesture, False
        self.live(0.8)
        self.prompt = Prompt()

    @rule()
    def lose_the_electrodes(self):
        self.live(0.2, faulty=True)

    @rule(silence=st.just(1.5))
    def restart_classifier(self, silence):
        self.bench.act(None, silence)
        model = self.model()
        self.core = Core(compile_plan(model, self.overrides), Spares(model), Modes())

    @rule()
    def restart_controller(self):
        self.bench.restart_controller().control.set_grips(self.model().choices.grips)

    @rule(pose=st.sampled_from(["open", "point", "pinch", "close"]))
    def ask_from_another_node(self, pose):
        with contextlib.suppress(EmgError):
            self.bench.control.request(pose, self.bench.now)
            self.commanded = pose == "open"
        self.live(0.3)

    @rule(button=st.sampled_from(["stop", "enable", "enable", "release"]))
    def press(self, button):
        supervisor = self.bench.supervisor
        supervisor.release(self.bench.now) if button == "release" else getattr(supervisor, button)()
        self.bench.step(None)
        self.live(0.2)


def test_a_held_grip_loosens_only_by_open_by_release_or_by_a_command(data):
    tally = {"held": 0, "opened": 0}
    run_state_machine_as_test(
        lambda: Wearing(data, tally), settings=settings(max_examples=60, stateful_step_count=20)
    )
    assert tally["held"] > 5000 and tally["opened"] > 10
