# A block of consecutive EMG samples.

# The stamp is the time at which the newest sample was received.
std_msgs/Header header
# Index of the first sample. Anything but the end of the previous chunk marks a gap.
uint64 first_sample
# Samples a second.
float64 rate
uint16 channel_count
# Sample by sample: s0c0, s0c1, ..., s1c0, ... in the source's own unit.
float64[] samples
# The converter's lowest and highest value. Both are 0 when unknown.
float64 clip_low
float64 clip_high
# The sensor gives a smoothed amplitude, not raw EMG.
bool envelope
# The signal comes from the simulator.
bool synthetic
