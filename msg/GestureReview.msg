# How well one gesture was learned, and what to do next.

string VERDICT_GOOD=good
# It was recorded only once, so nothing was left to check it on.
string VERDICT_UNCHECKED=unchecked
string VERDICT_WEAK=weak
# It is often taken for `other`.
string VERDICT_ALIKE=alike
# It differs from one contraction to the next.
string VERDICT_UNSTEADY=unsteady
# Moving `electrode` would help.
string VERDICT_ELECTRODE=electrode

string gesture
string verdict
string other
# Counted from 1. 0 means none.
uint16 electrode
# The gesture's usual level on each electrode, in the unit of FeatureVector.levels.
float32[] levels
