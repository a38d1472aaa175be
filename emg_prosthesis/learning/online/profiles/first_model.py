"""Decides which profile and which model a trainer starts with."""

from dataclasses import dataclass
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_starting_model
from emg_prosthesis.learning.online.profiles.folders import Profiles, profile_name


@dataclass(frozen=True)
class FirstModel:
    profile: str
    model: Model | None
    #: What the wearer should know about this start.
    warning: str = ""
    #: After a start from a model file: the profile with what was taught the time before.
    earlier_profile: str = ""


def first_model(profiles: Profiles, profile: str = "", file: str = "") -> FirstModel:
    """A named profile's own model comes first, then the file, and then the profile used last."""
    given = load_starting_model(file) if file else None
    if given is not None and not profile:
        path = Path(file)
        earlier = profiles.newest_like(path.stem)
        warning = earlier and (
            f"Started afresh from {path.name}. What you taught before is in the profile "
            f"{earlier}. To go on from there, load it, or start without a model file."
        )
        return FirstModel(profiles.unused_name(path.stem), given, warning, earlier)
    name = profile_name(profile) if profile else profiles.last()
    if profiles.is_in_use(name):
        own = profiles.unused_name(name)
        warning = f"Another running copy has the profile {name}, so this one saves to {own}."
        return FirstModel(own, profiles.load(name) or given, warning)
    try:
        stored, warning = profiles.load_or_recover(name)
    except EmgError as error:
        if profile:
            raise
        # It is left as it is, and the wearer can still calibrate.
        return FirstModel(profiles.unused_name(name), None, str(error))
    if stored and given and not warning:
        warning = f"The profile {name} has a model, so that one is used."
    return FirstModel(name, stored or given, warning)
