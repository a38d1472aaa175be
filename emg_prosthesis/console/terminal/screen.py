"""What the terminal shows: lines for what happens, and under them one line for now."""

import math
import shutil
from typing import Any, TextIO

from emg_prosthesis.gestures import BUILT_IN, REST

State = dict[str, Any]
TASKS = ("calibration", "touch_up", "ignoring", "test")
HELP = """\
Space  stop the hand     g  enable it           l  release the grip
0-9    teach a gesture   c  calibrate           Esc  cancel
f      touch up          x  ignore an activity  y  confirm a lesson
h      standby on, off   k  keep up on, off
a      add or re-record  d  drop a gesture      z  undo
p      load a profile    s  save a copy         b  realign the band
- +    sensitivity       v  virtual forearm     ?  these keys      q  quit"""


def numbered_gestures(state: State) -> dict[str, str]:
    """The gesture of each number key, as on the page."""
    shown = (state.get("shown") or {}).get("poses", ())
    usual = [name for name in BUILT_IN if name in shown] or BUILT_IN
    known = (state.get("trainer") or {}).get("gestures") or usual
    movements = (name for name in known if name != REST)
    return {**dict(zip("123456789", movements, strict=False)), "0": REST}


def status_line(state: State) -> str:
    signal, prompt, decision, hand = map(state.get, ("signal", "prompt", "decision", "hand"))
    words = ["SYNTHETIC"] if signal and signal["synthetic"] else []
    if hand and not (hand["connected"] and hand["enabled"]):
        words.append("STOPPED" if hand["connected"] else "HAND NOT CONNECTED")
    if state.get("standby"):
        words.append("STANDBY")
    if not signal:
        words.append("NO SIGNAL")
    elif prompt:
        words.append(f"{prompt['phase'].upper()} {math.ceil(prompt['seconds_left'] or 0)} s")
        if prompt["effort"]:
            words.append(f"effort {'#' * round(10 * min(prompt['effort'], 1)):.<10}")
        if task := next(filter(None, map(state.get, TASKS)), None):
            words.append(f"{task['progress'] or 0:.0%} done")
    elif decision:
        if len(decision["classes"]) > 1:
            confidence, speed = decision["confidence"] or 0, decision["speed"] or 0
            words.append(f"{decision['gesture']} {confidence:.0%}, speed {speed:.0%}")
        words.append(decision["why"])
    return " | ".join(filter(None, words))


def headlines(state: State) -> dict[str, str]:
    """Each is printed when it changes."""
    trainer, prompt = state.get("trainer"), state.get("prompt")
    lines = {"prompt": prompt["text"] if prompt else ""}
    if trainer is None:
        return {**lines, "gestures": "The trainer is not running."}
    learning = state.get("learning") or {}
    keys = "  ".join(f"{key} {name}" for key, name in numbered_gestures(state).items())
    alike = "; ".join(" and ".join(pair) for pair in trainer["alike"])
    return {
        "gestures": f"Profile {trainer['profile']}: {keys}",
        "alike": alike and f"Too alike: {alike}.",
        "bearings": state.get("bearings") or "",
        "touch_up": "Press f for a touch-up." if learning.get("touch_up_suggested") else "",
        "confirm": "Press y to keep that lesson anyway." if learning.get("unconfirmed") else "",
        **state.get("problems", {}),
        **lines,
    }


class Screen:
    def __init__(self, output: TextIO) -> None:
        self._output, self._live = output, output.isatty()
        self._headlines: dict[str, str] = {}
        self._status = ""

    def say(self, text: str) -> None:
        self.status("")
        print(_plain(text), file=self._output, flush=True)

    def status(self, text: str) -> None:
        if self._live and text != self._status:
            self._status = text
            width = shutil.get_terminal_size().columns - 1
            print(f"\r\x1b[K{_plain(text)[:width]}", end="", file=self._output, flush=True)

    def show_news(self, state: State) -> None:
        before, self._headlines = self._headlines, headlines(state)
        for name, text in self._headlines.items():
            if text and text != before.get(name):
                self.say(text)


def _plain(text: str) -> str:
    """No name may carry a control sequence into the terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
