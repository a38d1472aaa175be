"""Learning while the hand is worn: calibration, teaching and profiles.

An activity is a generator that is sent each chunk of signal. Its clock is the count of samples, so
it runs the same live and faster than real time.
"""
