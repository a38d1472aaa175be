"""A profile's steps of undo, as numbered files.

Each step has a note that says what was changed, with the wearer's choices from before. If learning
changed too, the whole model from before lies beside it. Format 2 kept only such models.
"""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from emg_prosthesis._support.files import make_private_folder, write_atomically
from emg_prosthesis._support.loading import parse_json, read_bounded
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import (
    MALFORMED,
    DamagedModel,
    choices_from,
    load_model,
    save_choices,
    save_model,
)
from emg_prosthesis.learning.packing import pack

#: Each kind is counted apart, so that no number of settings pushes a calibration out.
MOST_LEARNED, MOST_CHOSEN = 10, 100
UNNAMED = "the last change"


@dataclass(frozen=True, eq=False)
class Step:
    before: Model
    #: The change, as it reads after "Undid", such as "the calibration".
    what: str = UNNAMED
    #: Otherwise only the wearer's choices changed.
    learned: bool = True


class UndoSteps:
    def __init__(self, model_path: Path) -> None:
        self._model_path, self.folder = model_path, model_path.with_name("undo")

    def newest(self) -> str:
        """Say what the newest step would take back. With no step, the answer is empty."""
        if not (steps := self._steps()):
            return ""
        try:
            return str(self._note(steps[-1])["what"])[:200]
        except (OSError, *MALFORMED):
            return UNNAMED

    def add(self, step: Step) -> None:
        make_private_folder(self.folder)
        steps = self._steps()
        new = self.folder / f"{int(steps[-1].name) + 1 if steps else 1:08}"
        if step.learned:
            save_model(step.before, _model_of(new))
        note = {"what": step.what, "choices": pack(step.before.choices, bytearray())}
        try:
            write_atomically(new.with_suffix(".json"), json.dumps(note).encode())
        except EmgError:
            _remove(new)  # the next try must not leave the step twice
            raise
        self._trim([*steps, new])

    def take_back(self, model: Model) -> Model:
        """Store the model from before the newest step, and return it. `model` is the stored one."""
        step = self._steps()[-1]
        try:
            if _model_of(step).exists():
                return self._restore(step)
            choices = choices_from(self._note(step)["choices"])
        except DamagedModel as error:
            raise EmgError(f"{error} Undo again to go further back.") from error
        except (KeyError, ValueError) as error:
            if _model_of(step).exists():  # it is whole, but from a newer release
                raise
            _remove(step)
            raise EmgError("That step is damaged. Undo again to go further back.") from error
        save_choices(choices, self._model_path)
        _remove(step)
        return replace(model, choices=choices)

    def recover(self) -> Model | None:
        """Put the newest whole model in place of a damaged one, which is kept aside."""
        for step in filter(lambda step: _model_of(step).exists(), self._steps()[::-1]):
            try:
                load_model(_model_of(step))
            except DamagedModel:
                continue
            if self._model_path.exists():
                self._model_path.replace(self._model_path.with_suffix(".damaged"))
            for later in self._steps():
                if later > step:
                    _remove(later)
            return self._restore(step)
        return None

    def _restore(self, step: Path) -> Model:
        """A rename needs no free space, so this works on a full disk."""
        try:
            model = load_model(_model_of(step))
        except DamagedModel:
            _model_of(step).replace(step.with_suffix(".damaged"))
            _remove(step)
            raise
        _model_of(step).replace(self._model_path)
        save_choices(None, self._model_path)
        _remove(step)
        return model

    def _trim(self, steps: list[Path]) -> None:
        learned = [step for step in steps if _model_of(step).exists()]
        chosen = [step for step in steps if step not in learned]
        too_old = learned[:-MOST_LEARNED]
        for step in steps:
            if step in chosen[:-MOST_CHOSEN] or (too_old and step <= too_old[-1]):
                _remove(step)

    def _steps(self) -> list[Path]:
        """Return the steps' paths without their suffixes, the oldest first."""
        files = self.folder.glob("[0-9]" * 8 + ".*")
        return sorted({path.with_suffix("") for path in files if path.suffix in (".emg", ".json")})

    def _note(self, step: Path) -> dict[str, Any]:
        return parse_json(read_bounded(step.with_suffix(".json")))


def _model_of(step: Path) -> Path:
    return step.with_suffix(".emg")


def _remove(step: Path) -> None:
    for suffix in (".json", ".emg"):
        step.with_suffix(suffix).unlink(missing_ok=True)
