"""What a signal's name says about it, in whatever format it stands."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto


class Role(Enum):
    ELECTRODE = auto()
    TIME = auto()
    COUNTER = auto()
    LABEL = auto()
    REPETITION = auto()
    SYNTHETIC = auto()
    #: A signal that is not EMG. The user is told that it is left out.
    OTHER = auto()
    #: A device's own bookkeeping.
    SKIPPED = auto()


# Within a role, the name that comes first wins.
LABELS = (
    "gesture|label|class|restimulus|stimulus|movement|motion|pose|posture|grasp|grip|action"
    "|activity|target|category|prompt|cue|state|geste|gesto|klasse|clase|classe|etiqueta"
)
REPETITIONS = "repetition|rerepetition|rep|repeat|trial"
_SUFFIX = "(?:e?s)?(?: ?(?:id|idx|index|name|no|nr|num|number|code|label))?"
_ROLES = {
    Role.LABEL: rf"(?:(?:true|hand) )?({LABELS}){_SUFFIX}|emg (label|class)",
    Role.REPETITION: rf"({REPETITIONS}){_SUFFIX}",
    Role.SYNTHETIC: "synthetic",
    Role.TIME: r"(.* )?(time ?(stamp)?s?|datetime|elapsed|clock)( .*)?|zeit|tiempo|temps"
    r"|tempo|waktu|(t|ts|stamp)( [mun]?s(ec)?)?|[mun]?s|secs?|(milli|micro)?seconds|millis|micros",
    Role.COUNTER: r"(samples?|packet|package|frame|sub ?frame|row|line|n?seq|sequence)"
    r"( ?(id|idx|index|no|nr|num|number|count|counter))?|index|idx|id|n|no|nr|count|counter"
    r"|unnamed 0",
    Role.OTHER: r".*(acc|accel|gyro?|mag) ?[xyz]|.* status ?\d*( .*)?"
    r"|(?!.*emg)((.* )?(acc(el\w*)?|gyro?(scope)?|mag(net\w*)?|quat\w*|imu|orientation"
    r"|gyr|euler|gravity|battery|markers?|trig(ger)?s?|events?|angle|force|torque|temperature|rssi"
    r"|ecg|eda|gsr|ppg|spo2|bpm|heart rate|fsr|pressure|humidity|goniometer|heading"
    r") ?[xyzw]?\d*( .*)?|[xyz] ?axis|axis ?[xyz]|threshold|(upper|lower) (limit|bound)"
    r"|[agmq][xyzw]|temp|roll|pitch|yaw|date|notes?|comments?|effort|(sampl\w+ )?rate( hz)?|fs"
    rf"|(subject|participant|user|session|exercise){_SUFFIX})",
    Role.ELECTRODE: r".*(emg|exg).*|(ch|chan|channel|electrode|sensor|adc|a|c|e) ?\d+( .*)?",
}
_DERIVED = re.compile(
    r"rms|mav|env(elope)?|filt(er(ed)?)?|rect(ified)?|smooth(ed)?|activat(ed|ion)|gated|abs"
    r"|norm(ali[sz]ed)?|mvc|processed|integrated|avg|averaged?|mean|(band|high|low)pass|notch(ed)?"
)
_PLAIN = re.compile(r"raw|s?emg|ch(annel)?|signal|value|[mu]?v")
_SECONDS = {
    1.0: "s|secs?|seconds?",
    1e-3: "ms|msecs?|millis|milliseconds?",
    1e-6: "us|usecs?|micros|microseconds?",
    1e-9: "ns|nsecs?|nanos|nanoseconds?",
    60.0: "min|minutes?",
}
_UNIT = re.compile(
    rf"|[mu]?v|volts?|g|n|deg|a u|adc|counts?|raw|units?|{'|'.join(_SECONDS.values())}"
)


def words(name: str) -> str:
    """`TimeStamp_[µs]` as `time stamp us`."""
    name = unicodedata.normalize("NFKC", name).replace("\u03bc", "u")
    name = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W_]+", name.lower()))


def role_of(name: str) -> Role | None:
    """None if the name does not tell."""
    if len(name) > 200:
        return None
    if re.fullmatch(r"x ?\[m?s\].*", name.lower()):
        return Role.TIME
    bare = words(re.sub(r"[(\[].*?[)\]]", " ", name))
    return next((role for role, known in _ROLES.items() if re.fullmatch(known, bare)), None)


def axes(names: Sequence[str]) -> list[int]:
    """The columns that differ only in x, y, z and perhaps w, as a motion sensor's do."""
    families: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for index, name in enumerate(names):
        text = words(name[:200])
        for axis in re.finditer(r"\b[w-z]|[w-z](?=\d*\b)", "" if "emg" in text else text):
            families[text[: axis.start()], text[axis.end() :]][axis[0]] = index
    whole = (family for family in families.values() if family.keys() >= {*"xyz"})
    return sorted({index for family in whole for index in family.values()})


def named_electrodes(names: Sequence[str]) -> list[int]:
    """Finds the signals whose names do not say that they are something else."""
    others = set(axes(names))
    return [
        index
        for index, name in enumerate(names)
        # BioSemi's Status holds the bits of its triggers.
        if index not in others and role_of(name) in (None, Role.ELECTRODE) and name != "Status"
    ]


def derived(names: Sequence[str]) -> list[int]:
    """Finds the names such as `EMG 1 RMS` that stand beside one such as `EMG 1` or `raw 1`."""
    stems, marked = [], []
    for name in names:
        parts = re.findall(r"\d+|[^\d ]+", words(name))
        marked.append(any(map(_DERIVED.fullmatch, parts)))
        stems.append(tuple(p for p in parts if not (_DERIVED.fullmatch(p) or _PLAIN.fullmatch(p))))
    originals = {stem for stem, mark in zip(stems, marked, strict=True) if not mark}
    return [index for index, stem in enumerate(stems) if marked[index] and stem in originals]


def rank(name: str, preferred: str) -> int:
    text, order = words(name), preferred.split("|")
    return next((i for i, word in enumerate(order) if re.search(rf"\b{word}", text)), 99)


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(words(cell)))


def time_unit(name: str) -> float | None:
    """In seconds, if the name states it."""
    for word in reversed(words(name).split()):
        for seconds, spellings in _SECONDS.items():
            if re.fullmatch(spellings, word):
                return seconds
    return None
