"""The brainflow source, with the real library."""

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from support.devices.bench import bench as bench
from support.devices.bench import complains, take
from support.needs import need_module


def test_brainflow_synthetic_board_says_that_it_is_synthetic(bench):
    need_module("brainflow")
    source = bench.source("brainflow", board="synthetic", channels="1,2,3")
    samples, _ = take(source, 30)
    assert (source.info.rate, source.info.synthetic, samples.shape[1]) == (250, True, 3)


def test_brainflow_gives_a_cytons_rows_counts_losses_and_notices_the_end(bench, tmp_path):
    brainflow = need_module("brainflow")
    numbers = np.delete(np.arange(400.0), [300, 301, 302])
    rows = np.zeros((brainflow.BoardShim.get_num_rows(0), len(numbers)))
    rows[0], rows[1:9], rows[22] = numbers % 256, numbers + np.arange(8)[:, None], numbers / 250
    brainflow.DataFilter.write_file(rows, str(tmp_path / "cyton.tsv"), "w")
    source = bench.source("brainflow", board="cyton", file=str(tmp_path / "cyton.tsv"))
    samples, lost = take(source, len(numbers))
    assert (samples.tolist(), lost) == (rows[1:9].T.tolist(), 3)
    complains(source, "gone silent")


def test_brainflow_mistakes_are_named(bench, tmp_path):
    need_module("brainflow")
    with pytest.raises(EmgError, match="Did you mean cyton"):
        bench.source("brainflow", board="cytn")
    absent = bench.source("brainflow", board="0", port=str(tmp_path / "ttyAbsent"))
    complains(absent, "cannot start the board")
