"""Calls into other people's parsers."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from emg_prosthesis.errors import EmgError


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Libraries raise anything at all on a damaged file. `kind` is such as "EDF file"."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except EmgError:
        raise
    except MemoryError as error:
        raise EmgError(f"This {kind} does not fit in the memory. Split it, or use CSV.") from error
    except Exception as error:
        detail = " ".join(str(error).split())[-160:] or type(error).__name__
        raise EmgError(
            f"This {kind} is damaged or of a kind that is not read ({detail}).\n"
            "Copy or export it again."
        ) from error
