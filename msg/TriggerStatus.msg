# What the wearer's triggers have chosen, and their latest attempt at one. Sent on change.

std_msgs/Header header
# The model has at least one trigger.
bool in_use
# The grip that closing the hand makes.
string grip
# Closing and opening turn the wrist instead.
bool wrist
# Counts the attempts, so that two alike can be told apart. It is 0 before the first.
uint32 attempts
# double_pulse, triple_pulse, hold_open or co_contraction.
string kind
# next_grip, named_grip, wrist or standby.
string effect
# Why it did not count: too short, too long, too weak, another gesture, not relaxed, too few or
# too many. Empty if it counted.
string flaw
