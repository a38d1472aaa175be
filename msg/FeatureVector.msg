# The features of one window.

uint8 ELECTRODE_GOOD=0
uint8 ELECTRODE_FLAT=1
uint8 ELECTRODE_CLIPPED=2
uint8 ELECTRODE_HUMMING=3
uint8 ELECTRODE_LIFTED=4
uint8 ELECTRODE_NOT_FINITE=5

# The stamp is the time at which the window's newest sample was received.
std_msgs/Header header
# Identifies the filters and features. A model refuses any recipe but its own.
string recipe_id
# Samples consumed so far: the index of the window's newest sample plus one.
uint64 sample
# The first window after a start or a gap.
bool after_gap
# Computed from the good electrodes only.
float64[] values
# Per channel: the filtered signal's RMS over the window, and over its newest part.
float64[] levels
float64[] recent_levels
# Per channel: one of the ELECTRODE_ constants.
uint8[] electrodes
bool synthetic
