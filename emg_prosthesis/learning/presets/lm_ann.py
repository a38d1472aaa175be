"""Seven features of the wavelet-denoised signal, and a Levenberg-Marquardt network."""

from emg_prosthesis.learning.network.feed_forward import Network, fit_network
from emg_prosthesis.learning.presets.base import PAPER_BAND, Preset, Signal
from emg_prosthesis.learning.recognizer import Lesson
from emg_prosthesis.learning.reduction.principal import principal_components, standardising
from emg_prosthesis.signal.recipe import Recipe
from emg_prosthesis.signal.windows import WINDOW_SECONDS

_FEATURES = (
    *("mav", "rms", "variance", "sd"),
    *("mean_frequency", "zero_crossings", "slope_sign_changes"),
)
# In SDs of the noise. The usual sqrt(2 ln N) takes much of the EMG with it.
_DENOISE = 1
# An epoch's time grows with the cube of the inputs. This is twelve channels.
_MOST_INPUTS = 84


def lm_ann_recipe(signal: Signal) -> Recipe:
    signal.require_raw("The features of lm-ann")
    features = tuple(f"{name}(denoise={_DENOISE})" for name in _FEATURES)
    window = round(WINDOW_SECONDS * signal.rate)
    return Recipe(signal.rate, signal.channels, features, window, PAPER_BAND, signal.mains)


def fit_lm_ann(lesson: Lesson) -> Network:
    if lesson.values.shape[1] > _MOST_INPUTS:
        return fit_network(
            lesson, principal_components(lesson.values, lesson.weights, _MOST_INPUTS)
        )
    return fit_network(lesson, standardising(lesson.values, lesson.weights))


LM_ANN = Preset(lm_ann_recipe, fit_lm_ann, Network)
