# The preset apen: moving approximate entropy. The paper gives the outputs' ranges but no rules.
# To change it, edit a copy and run: emg-prosthesis train FILE -o MODEL --preset apen --rules COPY

# The features of each muscle. Each has the sets relaxed, start, middle and end, which the
# calibration places.
inputs: [apen, mav, kurtosis]

# Each output's triangle (foot, peak, foot), and the contraction state that it stands for. No input
# can tell a window from its reverse, so a state may depend on the way that the effort is going.
outputs:
  S1: {triangle: [0.0, 0.175, 0.35], state: relaxed}
  S2: {triangle: [0.2, 0.375, 0.55], state: {rising: start, steady: middle, falling: end}}
  S3: {triangle: [0.4, 0.6, 0.8], state: {rising: start, steady: middle, falling: end}}
  S4: {triangle: [0.65, 0.825, 1.0], state: {rising: start, steady: middle, falling: middle}}

# One set for all of a muscle's inputs, or one for each. A muscle that is left out may do anything.
rules:
  - {flexor: [any, relaxed, any], extensor: [any, relaxed, any], then: S1}
  - {flexor: start, then: S2}
  - {extensor: start, then: S2}
  - {flexor: end, then: S3}
  - {extensor: end, then: S3}
  - {flexor: middle, then: S4}
  - {extensor: middle, then: S4}

# The poses that the flexor closes the hand into. Each co-contraction chooses the next.
grips: [spherical, key, tripod, cylindrical]
