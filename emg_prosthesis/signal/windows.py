"""When decisions are made."""

WINDOW_SECONDS = 0.2
STEP_SECONDS = 0.025


def decision_step(rate: float) -> int:
    """Samples between decisions. A decision falls on each multiple of it."""
    return max(1, int(rate * STEP_SECONDS + 1e-6))


def ticks_in(seconds: float, tick: float) -> int:
    """Return how many decisions come in this time, if they are `tick` apart. It is at least 1."""
    return max(1, int(seconds / tick + 0.5 + 1e-6))
