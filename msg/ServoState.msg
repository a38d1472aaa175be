# One servo of a real hand. Values are in the servo's own unit, such as microseconds.

int32 id
string[] joints
# Its values with the joints at their lower and their upper limits.
float64[] ends
# The values that it can take at all.
float64 low
float64 high
# While jogging, where it is or will start. Otherwise NaN.
float64 value
