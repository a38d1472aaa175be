"""What training and teaching cost with many gestures, in CPU seconds and peak memory."""

from __future__ import annotations

import argparse
import resource
import time

from emg_prosthesis._support.process import use_one_blas_thread

use_one_blas_thread()

import numpy as np

from benchmarks.sets import datasets
from emg_prosthesis.learning import train
from emg_prosthesis.learning.online.teaching import with_lesson
from emg_prosthesis.learning.review import reviewed
from emg_prosthesis.recordings import Recording

RATE, CHANNELS, SECONDS, REPETITIONS = 1000, 8, 5.2, 3


def noise_patterns(count: int) -> list[Recording]:
    """Gives each gesture as many windows as a model keeps. Only the cost is measured on them."""
    random, shape = np.random.default_rng(0), (int(RATE * SECONDS), CHANNELS)
    gains = {"rest": 1.0} | {f"g{n}": random.uniform(2, 30, CHANNELS) for n in range(1, count)}
    return [
        datasets.contraction(random.normal(size=shape) * gain, RATE, name, repetition)
        for repetition in range(REPETITIONS)
        for name, gain in gains.items()
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gestures", type=int)
    recordings = noise_patterns(parser.parse_args().gestures)
    start = time.process_time()
    model = reviewed(train(recordings))
    trained, examples = time.process_time(), model.kept_examples("taught")
    taught = with_lesson(model, examples.of_gestures(["g1"])[:100], 0.5)
    for each in (model, taught):  # as a lesson does, to see that it spoils no other gesture
        each.recall(examples)
    print(
        f"Training and its review: {trained - start:.1f} s. "
        f"The end of a lesson: {time.process_time() - trained:.1f} s. "
        f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB."
    )


if __name__ == "__main__":
    main()
