"""Fits the nodes' messages to the page, where nobody can give a flag or run a command."""

import re

_FOR_A_TERMINAL = re.compile(r"(?<![\w-])--[a-z]|emg-prosthesis [a-z]|\w:=")
_CLAUSE_END = re.compile(r"(?<=[.;])\s+")


def for_the_page(message: str) -> str:
    """Leave out each clause of advice that needs a terminal. The first, the cause, always stays."""
    first, *others = _CLAUSE_END.split(message.strip())
    kept = [re.sub(r"(?<![\w-])--(?=[a-z])", "", first)]
    kept += [clause for clause in others if not _FOR_A_TERMINAL.search(clause)]
    return re.sub(r";(?=$| [A-Z])", ".", " ".join(kept))
