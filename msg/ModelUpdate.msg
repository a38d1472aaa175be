# The model in use. Latched.

std_msgs/Header header
# The bytes of a model file. Empty when there is no model.
uint8[] data
