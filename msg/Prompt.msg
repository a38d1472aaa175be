# What the wearer is asked to do now. Sent on change and ten times a second while it lasts.

# Nothing is asked.
string PHASE_IDLE=idle
# Relax.
string PHASE_RELAX=relax
# Still relaxed: `gesture` comes when the countdown ends.
string PHASE_READY=ready
# Make `gesture` and hold it.
string PHASE_HOLD=hold

std_msgs/Header header
string phase
string gesture
# The effort asked for, 0..1. It rises during a ramp.
float32 effort
float32 seconds_left
# The same, in words for the wearer.
string text
# A guided recording is under way, so the wearer's gestures do not drive the hand.
bool recording
# The model is being taught while the wearer stays in control.
bool teaching
# While recording: a real hand may show the gesture. A virtual one always does.
bool demonstrate
# Counts the contractions asked for, so that two of the same gesture can be told apart.
uint32 trial
