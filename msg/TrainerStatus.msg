# The trainer and its model. Latched, and sent on change.

string STATE_IDLE=idle
string STATE_CALIBRATING=calibrating
string STATE_TEACHING=teaching
string STATE_REALIGNING=realigning

std_msgs/Header header
string state
# The latest outcome or advice, in words for the wearer.
string message
# The profile in use, and all that are stored.
string profile
string[] profiles
# The model's gestures, and for each the RMS error on windows it had not learned from (NaN: unknown).
string[] gestures
float32[] rms_errors
# Pairs of gestures that are too alike: alike_first[i] and alike_second[i].
string[] alike_first
string[] alike_second
# The fuzzy rules in words, and the gesture of each, in the order of Gesture.rule_strengths.
string[] rules
string[] rule_gestures
bool can_undo
# The electrodes form an evenly spaced band, so trainer/realign can be used.
bool ring
# The signals no longer fit the model. Nothing changes until the wearer asks.
bool realign_suggested
# 0 (fewest unwanted movements) to 1 (quickest to act).
float32 sensitivity
# Goes up by one with each new model.
uint32 revision
