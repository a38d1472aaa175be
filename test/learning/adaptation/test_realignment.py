from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.learning.daily import balanced
from benchmarks.sets import datasets
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import realign, train
from emg_prosthesis.learning.adaptation.ring import Turn
from support.subjects import repetitions


@cache
def band(data):
    parts = datasets.ciil(datasets.subjects(data("ciil"), "*/subject*")[0], "training")
    return train(repetitions(parts, 0, 1, 2), ring=True), parts


@pytest.mark.parametrize("turn", [Turn(1), Turn(4), Turn(0, True), Turn(5, True)])
def test_a_band_on_any_way_round_is_found_from_unlabelled_use(data, turn):
    model, parts = band(data)
    moved = [replace(part, samples=part.samples[:, turn.sources(8)[0][0]]) for part in parts]
    use = [replace(part, contractions=()) for part in repetitions(moved, 3)]
    realigned, found = realign(model, use)
    assert found.mirrored == turn.mirrored
    assert abs((found.electrodes - turn.electrodes + 4) % 8 - 4) <= 0.25
    usual = balanced(model, repetitions(parts, 4))
    assert balanced(realigned, repetitions(moved, 4)) > usual - 3


def test_a_turn_by_half_an_electrode_is_seen_as_one(data):
    model, parts = band(data)
    # Independent neighbours, so that the sum is as loud as an electrode between two would be.
    halfway = [
        replace(part, samples=(part.samples + np.roll(part.samples, (7, -1), (0, 1))) / 2**0.5)
        for part in repetitions(parts, 3)
    ]
    assert 0.25 <= realign(model, halfway)[1].electrodes <= 0.75


def test_a_band_that_has_not_moved_keeps_its_model(data):
    model, parts = band(data)
    assert realign(model, repetitions(parts, 3)) == (model, Turn())


def test_rest_alone_and_a_model_that_is_no_ring_are_refused(data):
    model, parts = band(data)
    with pytest.raises(EmgError, match="too little movement"):
        realign(model, [part for part in parts if part.gestures == ("rest",)])
    with pytest.raises(EmgError, match="--ring"):
        realign(replace(model, setup=replace(model.setup, ring=False)), parts)


def test_its_guesses_are_marked_and_the_channels_are_put_in_order(data):
    model, parts = band(data)
    turned = [replace(p, samples=np.roll(p.samples, 3, axis=1)) for p in repetitions(parts, 3)]
    realigned, turn = realign(model, turned)
    assert realigned.memory.examples.guessed.all()
    assert not realigned.memory.earlier[0].guessed.any()
    backwards = [replace(p, samples=p.samples[:, ::-1], channels=p.channels[::-1]) for p in turned]
    assert realign(model, backwards)[1] == turn
