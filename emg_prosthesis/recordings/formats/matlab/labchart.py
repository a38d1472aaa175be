"""LabChart's export, which puts every channel and block end to end in one vector."""

from typing import Any

import numpy as np

from emg_prosthesis.recordings.assembly.channels import tidy_names

_VARIABLES = {"data", "datastart", "dataend", "samplerate", "titles"}


def taken_apart(variables: dict[str, Any]) -> dict[str, Any]:
    """A trial for each block, with its fastest channels. Any other file stays as it is."""
    if not variables.keys() >= _VARIABLES:
        return variables
    titles = tidy_names([str(t).replace("/", " ") for t in np.ravel(variables["titles"])])
    starts, ends, rates = (
        np.reshape(variables[name], (len(titles), -1))
        for name in ("datastart", "dataend", "samplerate")
    )
    data, found = np.ravel(variables["data"]), {"fs": np.array(rates.max())}
    for block, channel in np.argwhere(((rates == rates.max()) & (starts > 0)).T):
        folder = f"trial{block + 1}/" * (starts.shape[1] > 1)
        first, last = int(starts[channel, block]), int(ends[channel, block])
        found[folder + titles[channel]] = data[first - 1 : last]
    return found
