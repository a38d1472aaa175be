# What the wearer has changed in the profile in use. Latched, and sent on change.

std_msgs/Header header
# Only the gestures that differ from the defaults.
GestureSettings[] gestures
# The wearer's own poses. They replace any others of the same names.
HandPoses poses
