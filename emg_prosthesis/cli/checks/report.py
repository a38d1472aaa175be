"""What `doctor` prints, and how many problems it has found."""


class Findings:
    def __init__(self) -> None:
        self.problems = 0

    def heading(self, text: str) -> None:
        print(_printable(text), flush=True)

    def line(self, text: str, mark: str = "ok") -> None:
        print(f"  {mark:8}{_printable(text)}", flush=True)

    def problem(self, text: str) -> None:
        self.problems += 1
        self.line(text, "PROBLEM")


def _printable(text: str) -> str:
    """What a device says must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
