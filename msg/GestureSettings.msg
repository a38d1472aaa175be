# What the wearer has chosen for one gesture.

float64 COMMON_SENSITIVITY=-1.0

string gesture
# The name that the console shows. Topics keep using `gesture`. Empty shows that.
string label
# A gesture that is switched off is still recognised, and moves nothing.
bool enabled true
# A factor on the gesture's speed, 0.25 to 2.
float64 speed 1.0
# 0 (needs a clear contraction) to 1 (starts easily), or COMMON_SENSITIVITY.
float64 sensitivity -1.0
# The pose that the gesture moves the hand to. Empty means the pose of its own name.
string grip
