"""A scikit-learn estimator as bytes, through skops. Pickle is never used."""

import io
import zipfile
from typing import Any

from emg_prosthesis._support.optional import require
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.own.trust import require_trust, trust_for_now


def _skops() -> Any:
    return require("skops.io", "classifiers", "A classifier of your own")


def estimator_bytes(estimator: Any) -> bytes:
    """Stores an estimator. This process made it, so it trusts its types from now on."""
    skops = _skops()
    try:
        data = bytes(skops.dumps(estimator))
        trust_for_now(doubtful_types(data))
    except Exception as error:  # the user's class may raise anything
        raise EmgError(
            f"skops cannot store {type(estimator).__name__} ({str(error)[:200]}). "
            "Keep only numbers, arrays and other estimators in its attributes."
        ) from error
    return data


def doubtful_types(data: bytes) -> list[str]:
    """Lists the types that skops does not trust by itself. None of them is imported."""
    return list(_skops().get_untrusted_types(data=data))


def parse_estimator(data: bytes) -> Any:
    skops = _skops()
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # We never compress, so nothing can unpack to more than the model's own size.
            if sum(member.file_size for member in archive.infolist()) > len(data):
                raise ValueError("it unpacks to more than its size")
        require_trust(types := doubtful_types(data))
        return skops.loads(data, trusted=types)
    except EmgError:
        raise
    except Exception as error:
        raise EmgError(
            f"Its classifier cannot be loaded ({str(error)[:200]}). Install the packages and the "
            "version of scikit-learn that it was trained with."
        ) from error
