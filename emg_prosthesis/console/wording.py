"""Fits the nodes' messages to the page, where nobody can give a flag or run a command."""

import re
from functools import lru_cache
from typing import Any

_FOR_A_TERMINAL = re.compile(r"(?<![\w-])--[a-z]|emg-prosthesis [a-z]|\w:=")
_AS_ON_THE_PAGE = {
    "use the preset one-site": "choose One muscle",
    "use the preset two-site": "choose Two muscles",
}
_CLAUSE_END = re.compile(r"(?<=[.;])\s+")


def parts_for_the_page(parts: dict[str, Any]) -> dict[str, Any]:
    """Return the graph's state with each node's messages fitted to the page."""
    problems = {node: for_the_page(text) for node, text in parts.get("problems", {}).items()}
    fitted = {**parts, "problems": problems}
    for name, key in (("trainer", "message"), ("hand", "problem"), ("decision", "why")):
        if part := parts.get(name):
            fitted[name] = {**part, key: for_the_page(part[key])}
    return fitted


@lru_cache(maxsize=64)
def for_the_page(message: str) -> str:
    """Leave out each clause of advice that needs a terminal. The first, the cause, always stays."""
    for words, label in _AS_ON_THE_PAGE.items():
        message = message.replace(words, label)
    first, *others = _CLAUSE_END.split(message.strip())
    kept = [re.sub(r"(?<![\w-])--(?=[a-z])", "", first)]
    kept += [clause for clause in others if not _FOR_A_TERMINAL.search(clause)]
    return re.sub(r";(?=$| [A-Z])", ".", " ".join(kept))
