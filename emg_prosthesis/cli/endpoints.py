"""emg-prosthesis endpoints: find each servo's end points, and save them as a hand file."""

import argparse
import re
import shlex
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from emg_prosthesis._support.files import refuse_overwrite, write_atomically
from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import SERVO_HANDS

if TYPE_CHECKING:
    from emg_prosthesis.hands.servos.jog import Jog
    from emg_prosthesis.hands.servos.profile import Servo

KEYS = """Type a line, then Enter:
  + or -     one small step; +++ is three      1500     go slowly to this value
  2+ or 2-   only servo 2 of a pair            s        skip, and keep the hand file's ends
  nothing    this is the end point             q        save and quit"""
WARNING = """The hand will move. Take it off, keep fingers clear, and stop short of any buzzing.
A hobby servo that has not been driven from this computer jumps to its first position."""
STEPS_IN_TRAVEL = 100
END_NAMES = {
    "wrist_rotation": ("fully supinated (palm up)", "fully pronated (palm down)"),
    "wrist_flexion": ("fully extended", "fully flexed"),
    "thumb_opposition": ("beside the palm", "opposite the fingers"),
}


class _Quit(Exception):
    pass


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--hand", required=True, choices=SERVO_HANDS, help="the kind of hand")
    add("--hand-port", required=True, metavar="PORT", help="the hand's serial port")
    add("--hand-profile", default="", metavar="FILE", help="the hand file to start from")
    add("-o", "--output", required=True, type=Path, metavar="FILE", help="the hand file to write")
    add("--force", action="store_true", help="replace FILE if it exists")


def run(arguments: argparse.Namespace) -> None:
    from emg_prosthesis.hands import hand_class
    from emg_prosthesis.hands.servos.jog import Jog
    from emg_prosthesis.hands.servos.link import Link
    from emg_prosthesis.hands.servos.servo_hand import bus_of

    refuse_overwrite(arguments.output, arguments.force)
    bus, measured = bus_of(arguments.hand), hand_class(arguments.hand).measured
    profile = bus.load_profile(arguments.hand_profile)
    content, saved = read_yaml(profile.path, "hand file"), False
    with closing(Link(bus, arguments.hand_port, profile, remember=not measured)) as link:
        link.wait()
        try:
            _ask(f"{WARNING}\n{KEYS}\nPress Enter to start. ")
            jog = Jog(link, bus, profile)
            for joints in dict.fromkeys(servo.joints for servo in profile.servos if servo.joints):
                group = {i: s for i, s in enumerate(profile.servos) if s.joints == joints}
                for index, ends in _find_ends(jog, group, joints).items():
                    content["servos"][index]["ends"] = ends
                    _save(arguments.output, content)
                    saved = True
        except _Quit:
            pass
    if not saved:
        raise EmgError("No end point was set, so nothing was saved.")
    print(f"\nSaved. Use it with: --hand-profile {shlex.quote(str(arguments.output))}")


def _find_ends(
    jog: "Jog", group: "dict[int, Servo]", joints: Sequence[str]
) -> dict[int, list[int]]:
    print(f"\n{', '.join(joints)}")
    # The share of the travel at which the joints are straight.
    rest = 0.5 if joints[0].startswith("wrist") else 0.0
    found: list[dict[int, int]] = []
    for name in END_NAMES.get(joints[0], ("fully open", "fully closed")):
        while True:
            if not _steer(jog, group, name, rest):
                return {}
            values = {index: round(jog.values[index]) for index in group}
            if not found or all(values[index] != found[0][index] for index in group):
                break
            print("  That is the same as the other end. Move it first.")
        found.append(values)
    ends = {index: [found[0][index], found[1][index]] for index in group}
    _say(jog.move({index: a + rest * (b - a) for index, (a, b) in ends.items()}))
    return ends


def _steer(jog: "Jog", group: "dict[int, Servo]", end: str, rest: float) -> bool:
    """Follow the user's keys until they accept the position (True) or skip (False)."""
    first = next(iter(group.values()))
    while True:
        where = ", ".join(f"servo {s.id} at {jog.values[i]:.0f}" for i, s in group.items())
        line = _ask(f"  Make it {end} ({where.replace('at nan', 'off')}): ")
        if line == "s":
            return False
        number = re.fullmatch(r"-?\d{1,5}", line) if len(group) == 1 else None
        keys = re.fullmatch(r"(\d{0,3})\s*(\++|-+)", line)
        chosen = [i for i, servo in group.items() if keys and keys[1] in ("", str(servo.id))]
        if line and not number and not chosen:
            print(KEYS)
            continue
        for index, servo in group.items():
            jog.power(index, servo.ends[0] + rest * (servo.ends[1] - servo.ends[0]))
        if not line:
            return True
        targets = dict.fromkeys(group, float(line)) if number else {}
        for index in chosen:
            assert keys
            ends, steps = group[index].ends, keys[2].count("+") - keys[2].count("-")
            # The servos of a pair turn the ways that the hand file gives them.
            opposed = not keys[1] and (ends[1] > ends[0]) != (first.ends[1] > first.ends[0])
            step = round((jog.high[index] - jog.low[index]) / STEPS_IN_TRAVEL)
            targets[index] = jog.values[index] + steps * (-step if opposed else step)
        _say(jog.move(targets))


def _say(problem: str) -> None:
    if problem:
        print(f"  {problem}")


def _ask(prompt: str) -> str:
    try:
        line = input(prompt).strip().lower()
    except EOFError:
        raise _Quit from None
    if line == "q":
        raise _Quit
    return line


def _save(path: Path, content: dict[Any, Any]) -> None:
    import yaml

    text = yaml.safe_dump(content, sort_keys=False, default_flow_style=None)
    write_atomically(path, text.encode())
