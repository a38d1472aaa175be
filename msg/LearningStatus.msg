# How the model is keeping up with daily use. Latched, and sent on change.
std_msgs/Header header
# The wearer's contractions do not fit the model. trainer/touch_up would mend that.
bool touch_up_suggested
# A lesson is held back until trainer/confirm is called: the gesture that was taught, and the one
# that the model is sure it was. Both are empty when nothing waits.
string unconfirmed
string looked_like
# The model follows slow drift from ordinary use.
bool keeping_up
# The earlier wearings that the model remembers.
uint8 wearings
# The model has been shown activity to ignore.
bool ignoring
# The deleted profiles that trainer/restore_profile can bring back.
string[] deleted_profiles
# The graph started afresh from a model file, and this profile has what was taught the last time.
string earlier_profile
