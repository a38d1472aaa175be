"""The Python types that a stored classifier may be made of.

Loading a type runs its code. skops trusts the harmless types of scikit-learn and numpy, and all
others need the user's word.
"""

import re
from collections.abc import Iterable
from pathlib import Path

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.errors import EmgError

_NAME = re.compile(r"\w[\w.]{1,200}")
# The types of classifiers that the user's own code has made in this process.
_made_here: set[str] = set()


def trust_path() -> Path:
    return data_dir() / "trusted_types.txt"


def listed_types() -> set[str]:
    """Returns the types that the user has trusted for good."""
    try:
        return set(trust_path().read_text(encoding="utf-8", errors="replace").split())
    except FileNotFoundError:
        return set()


def trust(names: Iterable[str]) -> None:
    """Adds types to the user's list."""
    names = set(names)
    if odd := [name for name in names if "." not in name or not _NAME.fullmatch(name)]:
        raise EmgError(f"{odd[0][:80]!r} is no type. Give its full name, such as my_lab.Net.")
    trust_path().parent.mkdir(parents=True, exist_ok=True)
    write_atomically(
        trust_path(), "".join(f"{n}\n" for n in sorted(listed_types() | names)).encode()
    )


def trust_for_now(names: Iterable[str]) -> None:
    _made_here.update(names)


def require_trust(names: Iterable[str]) -> None:
    if missing := sorted(set(names) - _made_here - listed_types()):
        raise EmgError(f"Its classifier has types that could run any code.\n{advice(missing)}")


def advice(names: Iterable[str]) -> str:
    """The names come from a file, so only plain ones are put in a command."""
    plain = [name for name in names if _NAME.fullmatch(name)]
    if not plain:
        return "They have no names that can be trusted. Use classes that can be imported."
    return f"If you know and trust them, run: emg-prosthesis trust {' '.join(plain[:20])}"
