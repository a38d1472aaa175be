"""The one loader of YAML and JSON that users supply. What exceeds a limit is refused at once."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from emg_prosthesis.errors import EmgError

MOST_BYTES = 2**20
#: An alias in YAML counts as all that it stands for.
MOST_VALUES = 50_000
MOST_DEPTH = 32
MOST_DIGITS = 100
_LONG_NUMBER = re.compile(rf"[-+.\d][\w:.+-]{{{MOST_DIGITS},}}")
_TOO_MANY = f"it holds more than {MOST_VALUES:,} values"
_TOO_DEEP = f"it is nested more than {MOST_DEPTH} deep"
_TOO_LONG = f"it has a number of more than {MOST_DIGITS} digits"


def read_yaml(path: Path, what: str) -> dict[Any, Any]:
    """Return the mapping in a YAML file. `what` names the file's role in errors."""
    import yaml

    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        data = read_bounded(path)
        _check_events(yaml.parse(data, loader))
        content = yaml.load(data, loader)
    except OSError as error:
        raise EmgError(
            f"Cannot read the {what} {path}: {error.strerror}. Check the path."
        ) from error
    except EmgError as error:
        raise EmgError(
            f"The {what} {path} is too large: {error}. Check that it is the right file."
        ) from error
    # PyYAML lets Python's own errors through for a value such as the date 2026-13-45.
    except (yaml.YAMLError, ValueError, LookupError, AttributeError, TypeError) as error:
        detail = " ".join(str(error).split())[:200]
        raise EmgError(f"The {what} {path} is not valid YAML: {detail}") from error
    if not isinstance(content, dict):
        raise EmgError(f"The {what} {path} must hold 'key: value' lines. Compare it with config/.")
    return content


def read_bounded(path: Path) -> bytes:
    """Read no more of a file than it takes to know that it is too long."""
    with path.open("rb") as file:
        return _bounded(file.read(MOST_BYTES + 1))


def parse_json(data: bytes) -> dict[str, Any]:
    """Return a JSON object, or raise a ValueError whose text is a clause that says why not."""
    if sum(map(_bounded(data).count, b",[{")) > MOST_VALUES:
        raise EmgError(_TOO_MANY)
    try:
        content = json.loads(data, parse_int=_whole_number)
    except RecursionError:
        raise EmgError(_TOO_DEEP) from None
    if not isinstance(content, dict):
        raise EmgError("it is not a JSON object")
    level: list[Any] = [content]
    for _ in range(MOST_DEPTH):
        inside = (each.values() if isinstance(each, dict) else each for each in level)
        level = [item for items in inside for item in items if isinstance(item, dict | list)]
    if level:
        raise EmgError(_TOO_DEEP)
    return content


def _bounded(data: bytes) -> bytes:
    if len(data) > MOST_BYTES:
        raise EmgError(f"it has more than {MOST_BYTES >> 20} MB")
    return data


def _whole_number(digits: str) -> int:
    if len(digits) > MOST_DIGITS:
        raise EmgError(_TOO_LONG)
    return int(digits)


def _check_events(events: Iterable[Any]) -> None:
    """Measure a YAML document as it is scanned, before any of it is built."""
    import yaml

    count = 0
    sizes: dict[str, int] = {}
    unclosed: list[tuple[str, int]] = []
    for event in events:
        if isinstance(event, yaml.CollectionStartEvent):
            unclosed.append((event.anchor or "", count))
            sizes[event.anchor or ""] = MOST_VALUES  # an alias inside its own anchor has no end
            count += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = unclosed.pop()
            sizes[anchor] = count - start
        elif isinstance(event, yaml.AliasEvent):
            count += sizes.get(event.anchor or "", 1)
        elif isinstance(event, yaml.ScalarEvent):
            count += 1
            if (event.tag or not event.style) and _LONG_NUMBER.match(event.value):
                raise EmgError(_TOO_LONG)
        if len(unclosed) > MOST_DEPTH:
            raise EmgError(_TOO_DEEP)
        if count > MOST_VALUES:
            raise EmgError(_TOO_MANY)
