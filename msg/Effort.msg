# How hard the wearer contracts. It comes just before the decision of the same window.

std_msgs/Header header
# The effort of the recognised gesture: 0 at rest, and 1 at its usual contraction.
float64 effort
# The share of its strength with which the hand may grip, 0..1.
float64 strength
# For the presets one-site and two-site: each site's effort after its gain, and the effort at which
# it moves the hand. The closing site comes first.
float64[] sites
float64[] thresholds
