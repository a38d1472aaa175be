"""LibEMG's side of the benchmarks. It runs in LibEMG's environment, and imports nothing of ours.

Usage: libemg_peer.py accuracy|speed INPUT.npz... The last line that it prints is JSON.
"""

import json
import sys
import time

import numpy as np
from libemg.emg_predictor import EMGClassifier
from libemg.feature_extractor import FeatureExtractor
from libemg.filtering import Filter
from libemg.utils import get_windows
from sklearn.svm import SVC

GROUPS = ("HTD", "TDAR", "LS4", "LS9", "TDPSD")
SETTINGS = {"WAMP_threshold": 0.1}
STEP_SECONDS = 0.05
EXTRACTOR = FeatureExtractor()


def conditioned(parts, rate, envelope):
    """Band-passed unless it is an envelope or the rate is too low, and scaled to unit deviation."""
    if rate > 200 and not envelope:
        band = Filter(rate)
        band.install_filters(
            {"name": "bandpass", "cutoff": [20, min(450, 0.45 * rate)], "order": 4}
        )
        parts = [band.filter(part) for part in parts]
    scale = np.median(np.concatenate(parts).std(axis=0))
    return [part / scale for part in parts]


def accuracy(given):
    """The balanced accuracy of each set-up. `tested` is (folds, parts): 1 test, 0 training."""
    rate, groups = float(given["rate"]), EXTRACTOR.get_feature_groups()
    parts = conditioned(np.split(given["samples"], given["starts"]), rate, given["envelope"])
    windows = [get_windows(part, int(rate / 5), int(rate * STEP_SECONDS)) for part in parts]
    part_of = np.repeat(np.arange(len(parts)), [len(each) for each in windows])
    labels, names = given["labels"][part_of], {name for g in GROUPS for name in groups[g]}
    features = EXTRACTOR.extract_features(
        sorted(names), np.concatenate(windows), SETTINGS, fix_feature_errors=True
    )
    scores = {}
    for group in GROUPS:
        values = np.hstack([features[name] for name in groups[group]])
        for kind in ("LDA", "SVM"):
            shares = []
            for tested in given["tested"][:, part_of]:
                known = values[~tested]
                scaled = (values - known.mean(axis=0)) / (known.std(axis=0) + 1e-12)
                # LibEMG's own SVM, less the probabilities that would take five times as long.
                model = EMGClassifier("LDA").model if kind == "LDA" else SVC(kernel="linear")
                answers = model.fit(scaled[~tested], labels[~tested]).predict(scaled[tested])
                truth = labels[tested]
                shares += [(answers[truth == label] == label).mean() for label in np.unique(truth)]
            scores[f"{group} + {kind}"] = 100 * float(np.mean(shares))
    return scores


def speed(given):
    """LS9 and LDA, on 200 ms windows 25 ms apart at 1 kHz, with no filter."""
    names = EXTRACTOR.get_feature_groups()["LS9"]
    samples = given["samples"] / np.median(given["samples"].std(axis=0))
    start = time.perf_counter()
    windows = get_windows(samples, 200, 25)
    features = EXTRACTOR.extract_features(names, windows, SETTINGS)
    offline = len(windows) / (time.perf_counter() - start)
    classifier = EMGClassifier("LDA")
    labels = np.arange(len(windows)) * 7 // len(windows)
    classifier.fit({"training_features": features, "training_labels": labels})
    times = []
    for window in windows[:1000]:
        start = time.perf_counter()
        classifier.run(EXTRACTOR.extract_features(names, window[None], SETTINGS))
        times.append(time.perf_counter() - start)
    return {"decision": 1e6 * float(np.median(times)), "offline": offline}


if __name__ == "__main__":
    answer = {"accuracy": accuracy, "speed": speed}[sys.argv[1]]
    print(json.dumps([answer(np.load(path)) for path in sys.argv[2:]]))
