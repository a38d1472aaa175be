# One decision.

# The stamp is the time at which the window's newest sample was received.
std_msgs/Header header
# Samples consumed so far.
uint64 sample
# The classifier's own choice.
string gesture
# What the hand should do, after the gates. "rest" means hold still.
string action
# The score of `gesture`, 0..1.
float64 confidence
# How fast to carry out `action`, 0..1.
float64 speed
# Why `action` is "rest" although `gesture` may not be. Empty otherwise.
string reason
# Every gesture the model knows, and its score. The scores sum to 1.
string[] classes
float32[] scores
# The share of each fuzzy rule in this decision, in the order `inspect` prints them.
float32[] rule_strengths
# Mamdani presets only: relaxed, start, middle or end.
string contraction_state
# The signal comes from the simulator.
bool synthetic
