"""The things other than a serial port that --port can name."""

import re


def is_bluetooth_address(text: str) -> bool:
    return bool(re.fullmatch(r"(?i)([0-9a-f]{2}:){5}[0-9a-f]{2}", text))


def host_and_port(text: str, usual: int = 0) -> tuple[str, int] | None:
    """Of `host` or `host:port`. None if it is neither, or there is no port and no `usual` one."""
    if not (found := re.fullmatch(r"([A-Za-z0-9][\w.-]*)(?::(\d{1,5}))?", text)):
        return None
    number = int(found[2] or usual)
    return (found[1], number) if 0 < number < 2**16 else None
