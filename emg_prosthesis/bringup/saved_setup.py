"""The sensor and the hand that the console's set-up chose, kept for the next start."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.loading import read_yaml
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.bringup.options import parse_options
from emg_prosthesis.errors import EmgError

#: The options that are saved. The first of each group names the device. `enable` is never saved.
SENSOR = ("source", "port", "channels", "board", "signal", "rate", "baud")
HAND = ("hand", "hand_port", "hand_profile")
FORMAT = 1


class NewerSetup(EmgError):
    """The file may hold what this release does not know, so it must not be rewritten."""


class SavedSetup:
    """Each namespace has its own. It belongs to the computer, so all its profiles share it."""

    def __init__(self, namespace: str = "") -> None:
        name = namespace.strip("/").replace("/", ".") or "default"
        self.folder = data_dir() / "setups" / name
        self.path = self.folder / "setup.yaml"

    def load(self) -> dict[str, Any]:
        """The saved options, or none."""
        if not self.path.exists():
            return {}
        advice = "Run emg-prosthesis setup again, or start with --no-setup."
        try:
            content = read_yaml(self.path, "set-up")
            if str(content.pop("format", FORMAT)) != str(FORMAT):
                raise NewerSetup(
                    f"The set-up {self.path} is from a newer emg_prosthesis, so it is left as it "
                    "is.\nUpgrade, start with --no-setup, or forget it in the console's set-up."
                )
            for name in set(content) - {*SENSOR, *HAND}:
                raise EmgError(f"It cannot hold {name}.")
            options = parse_options(content)
        except NewerSetup:
            raise
        except EmgError as error:
            raise EmgError(f"The set-up {self.path} cannot be used. {error}\n{advice}") from error
        if own := options.get("hand_profile", ""):  # so that the folder can be moved or copied
            options["hand_profile"] = str(self.folder / own) if own.endswith(".yaml") else own
        return options

    def arduino_profile(self) -> str:
        """Return the file with the ends of the saved hand, if its servos are on an Arduino."""
        options = self.load()
        return options.get("hand_profile", "") if options.get("hand") == "arduino" else ""

    def save(self, group: tuple[str, ...], options: Mapping[str, Any]) -> None:
        """Replace the options of one group, and keep the other's."""
        import yaml

        try:
            kept = {name: value for name, value in self.load().items() if name not in group}
        except NewerSetup:
            raise
        except EmgError:
            self.path.replace(self.path.with_suffix(".damaged"))
            kept = {}
        content = {"format": FORMAT, **kept, **{n: v for n, v in options.items() if v}}
        if (own := Path(content.get("hand_profile", ""))).parent == self.folder:
            content["hand_profile"] = own.name
        self.folder.mkdir(parents=True, exist_ok=True)
        write_atomically(self.path, yaml.safe_dump(content, sort_keys=False).encode())

    def check_writable(self) -> None:
        """Refuse a change before it is made, if it could not be saved."""
        try:
            self.load()
        except NewerSetup:
            raise
        except EmgError:
            return  # `save` puts a damaged file aside

    def forget(self) -> None:
        """The servos' ends stay, because they take long to find."""
        self.path.unlink(missing_ok=True)

    def hand_profile(self, hand: str) -> Path:
        return self.folder / f"{hand}.yaml"

    def added_to(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The saved options that these parsed ones leave open. Another device gets none of them."""
        saved = self.load()
        # A file is for a replay and a script is for the simulator, so neither is for the sensor.
        named = {"source": "", **given} if {"file", "script"} & set(given) else given
        return {
            name: saved[name]
            for group in (SENSOR, HAND)
            if named.get(group[0], saved.get(group[0])) == saved.get(group[0])
            for name in group
            if name in saved and name not in given
        }
