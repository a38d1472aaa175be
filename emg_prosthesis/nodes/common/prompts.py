"""Prompts to and from their message."""

import dataclasses
from typing import Any

from emg_prosthesis import msg  # type: ignore[attr-defined]
from emg_prosthesis.recordings.guided.prompts import Prompt


def prompt_message(prompt: Prompt, stamp: Any) -> Any:
    message = msg.Prompt(**dataclasses.asdict(prompt))
    message.header.stamp = stamp
    return message


def prompt_from(message: Any) -> Prompt:
    return Prompt(**{f.name: getattr(message, f.name) for f in dataclasses.fields(Prompt)})
