"""The frames of a whole recording, with word of the progress."""

from collections.abc import Callable, Iterator

from emg_prosthesis.recordings.recording import Recording
from emg_prosthesis.signal.extractor import Extractor, Frames
from emg_prosthesis.signal.recipe import Recipe

#: Is told of each stretch of samples that is done.
Progress = Callable[[int], object]


def extracted(recording: Recording, recipe: Recipe, progress: Progress) -> Iterator[Frames]:
    done = 0
    for frames in Extractor(recipe).push_recording(recording.samples, recording.breaks):
        yield frames
        progress(int(frames.sample[-1]) - done)
        done = int(frames.sample[-1])
    progress(len(recording.samples) - done)
