# The preset ulkir: table I of Ulkir, Gokmen and Kaplanoglu (2017). To change it, edit a copy and
# run: emg-prosthesis train FILE -o MODEL --preset ulkir --rules COPY

# The features of each muscle. Each has the sets relaxed, start, middle and end, which the
# calibration places.
inputs: [rms, waveform_length, kurtosis]

# Each output's triangle (foot, peak, foot), and the contraction state that it stands for. No input
# can tell a window from its reverse, so a state may depend on the way that the effort is going.
outputs:
  S1: {triangle: [0.0, 0.15, 0.3], state: {rising: start, steady: middle, falling: end}}
  S2: {triangle: [0.3, 0.45, 0.6], state: {rising: start, steady: middle, falling: middle}}
  S3: {triangle: [0.6, 0.75, 0.9], state: {rising: start, steady: middle, falling: end}}

# One set for all of a muscle's inputs, or one for each, such as [start, start, any].
rules:
  - {flexor: start, extensor: relaxed, then: S3}
  - {flexor: start, extensor: end, then: S3}
  - {flexor: middle, extensor: relaxed, then: S2}
  - {flexor: relaxed, extensor: middle, then: S2}
  - {flexor: end, extensor: start, then: S1}
  - {flexor: relaxed, extensor: start, then: S1}

# The poses that the flexor closes the hand into. Each co-contraction chooses the next.
grips: [spherical, key, tripod, cylindrical]
