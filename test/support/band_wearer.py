"""One real wearer of an armband, on three days, and another person's chores."""

from functools import cache

import numpy as np

from benchmarks.control import streams
from benchmarks.learning import next_day
from benchmarks.sets import life_sets
from support.subjects import folder_of

#: The wearer whose model chores set off most.
JUMPY = 7


class BandWearer:
    def __init__(self, data, who=1):
        folder = folder_of(data, "myo-readings", "myo-readings-more", "chores")
        self.first, self.second, self.third = life_sets.myo_wearers(folder, life_sets.TUNING)[who]
        self.model = next_day.calibrated(self.first)
        self.chores = life_sets.chores(folder, life_sets.TUNING)[0]
        #: For each gesture: 2.5 s from the middle of a contraction that the model has not seen.
        self.held = {
            label.gesture: stream.samples[label.start : label.start + 500]
            for stream in next_day.later_cycles(self.first)
            for label in stream.contractions[:2]
        }

    def doing(self, *steps):
        """Each step is a gesture and its seconds."""
        return np.vstack([np.resize(self.held[g], (round(s * streams.RATE), 8)) for g, s in steps])


band_wearer = cache(BandWearer)
