"""The one error that users are meant to read."""

__all__ = ["EmgError"]


class EmgError(ValueError):
    """Bad input. The message names the cause and the fix, in one or two lines."""


class AlreadyReportedError(EmgError):
    """A child process has refused its input, and has told the user why."""
