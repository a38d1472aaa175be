// The plan: the constant tables that `emg-prosthesis export` writes. It mirrors control/plan.py.
// Times are counts of decisions, which the export has worked out for the model's rate.
#ifndef EMG_PLAN_H
#define EMG_PLAN_H

#include "emg_numbers.h"

// Gestures, their parts and poses are all places in one list of names. The gestures come first.
typedef uint8_t emg_name;
#define EMG_NOBODY ((emg_name)255)
// There is a bit for each channel, and the first channel has the lowest.
typedef uint16_t emg_channels;

// ---- The signal

// In every filter of ours b2 equals b0, which saves a small chip one product in five.
typedef struct {
  float b0, b1, a1, a2;
} emg_section;

// For raw signal, these are energies over the newest EMG_SPAN samples.
typedef struct {
  float flat, active, lifted, humming;
} emg_raw_limits;

typedef struct {
  float rest, swing, dead, largest_jump, largest_zigzag, too_high;
} emg_envelope_limits;

typedef struct {
  emg_channels unused;
  uint16_t recovery;
#if EMG_ENVELOPE
  // A model from an earlier release has no limits, and then only gross faults show.
  bool calibrated;
  emg_envelope_limits limits[EMG_CHANNELS];
  uint16_t jump_lag, jump_span, longest_saturation;
  float drift_gain, drift_fastest, drift_onset, drift_ignored;
  float floor;
#else
  emg_section sections[EMG_SECTIONS];
  emg_raw_limits limits[EMG_CHANNELS];
  float most_at_extremes;
  // These are the sine and cosine of 50 and of 60 Hz, at right angles to each other.
  emg_sample hum_waves[EMG_SPAN][4];
#endif
#if !EMG_SITES && !EMG_ENVELOPE
  float taper[EMG_WINDOW];
#endif
#if EMG_BANDS
  uint16_t band_edges[EMG_BANDS + 1];
  float twiddles[EMG_TRANSFORM][2];
#endif
} emg_recipe;

// ---- Recognising and gating

#if EMG_SITES

typedef struct {
  float rest_levels[EMG_CHANNELS], weights[EMG_SITES][EMG_CHANNELS];
  float least_efforts[EMG_GESTURES], start_efforts[EMG_GESTURES];
  uint16_t dwells[EMG_GESTURES], long_dwell;
  float doubtful_share;
} emg_model;

#else

typedef struct {
  // The inputs are the projection of the features, less their centre.
  emg_table centre, projection;
  // For each rule and input: a bell's centre, one over its width, and its slope.
  emg_table bells;
  // For each rule and gesture: a weight for each input, and a constant.
  emg_table consequents;
  uint16_t inputs, rules;
} emg_anfis;

typedef struct {
  float least_effort, least_confidence, farthest, start_confidence, rest_effort, full_effort;
  // A weaker contraction moves the pattern along the unit vector `weakening`, by up to its reach.
  float pattern[EMG_PATTERN], weakening[EMG_PATTERN], weakening_reach, usual_distance;
  // These are added to the start test's answer: with an empty hand, and with one that is holding.
  float leniencies[2];
  // These are the places of its parts' own efforts among all the efforts.
  uint8_t effort_of_part[EMG_MOST_PARTS];
} emg_gesture_limits;

typedef struct {
  // A spare model does without these channels.
  emg_channels without;
  emg_anfis anfis;
  float rest_levels[EMG_CHANNELS], effort_weights[EMG_EFFORTS][EMG_CHANNELS];
  uint16_t pattern_columns[EMG_PATTERN];
  // The whitening is a triangle, and its rows lie one after the other.
  float whitening[EMG_PATTERN * (EMG_PATTERN + 1) / 2];
  // This is what a gain of e on each channel adds to a pattern.
  float channel_gains[EMG_CHANNELS][EMG_PATTERN];
  // For each gesture: a weight for each feature, and a constant. NULL ignores nothing.
  emg_table vetoes;
  emg_gesture_limits limits[EMG_GESTURES];
} emg_model;

// This is the learned test of whether an attempt may start the hand.
typedef struct {
  float hidden[EMG_HIDDEN][EMG_CLUES], bias[EMG_HIDDEN], output[EMG_HIDDEN], threshold;
} emg_start_test;

#endif

// ---- Triggers

typedef enum { EMG_DOUBLE_PULSE, EMG_TRIPLE_PULSE, EMG_HOLD_OPEN, EMG_CO_CONTRACTION } emg_kind;
typedef enum { EMG_NEXT_GRIP, EMG_NAMED_GRIP, EMG_WRIST, EMG_STANDBY } emg_effect;
typedef enum { EMG_NO_SCHEME, EMG_ALTERNATE, EMG_RISE, EMG_RELAX } emg_scheme;

typedef struct {
  uint8_t kind, effect;
  emg_name gesture, grip;
} emg_trigger;

// One gesture whose pulses are counted.
typedef struct {
  emg_name gesture;
  bool unhurried, opens;
  uint8_t most;
  uint16_t shortest, longest, longest_gap, longest_period, calm_before, calm_after;
} emg_rhythm;

typedef struct {
  uint8_t count, rhythm_count, grip_count;
  emg_trigger triggers[5];
  emg_rhythm rhythms[2];
  emg_name grips[EMG_MOST_GRIPS];
  uint16_t blip, hold, pause;
  float calm_gain;
  // These two are seconds, and 0 is never.
  float return_after, standby_after;
} emg_triggers;

typedef struct {
  uint8_t scheme;
  uint16_t same_way, fast, relaxed, opening, ended, turn;
  float fast_effort, opening_share;
} emg_one_site_limits;

// ---- The whole plan

typedef struct {
  emg_name pose;
  bool is_wrist;
  float speed_factor;
} emg_meaning;

typedef struct {
  float tick, ramp;
  uint16_t settling, relax;
  emg_name rest, open, close, pronation, supination;
  uint8_t part_counts[EMG_GESTURES];
  emg_name parts[EMG_GESTURES][EMG_MOST_PARTS];
  emg_meaning meanings[EMG_NAMES];
  bool starts_asleep;
  emg_recipe recipe;
  emg_model model;
#if !EMG_SITES
  emg_start_test start_test;
#endif
  emg_triggers triggers;
  emg_one_site_limits one_site;
} emg_plan;

// ---- The hand. A servo's place is its share of the way from its first end to its second.

typedef struct {
  uint8_t pin;
  bool is_finger;
  uint16_t ends[2];
  // This is in shares a second.
  float speed;
} emg_servo;

typedef struct {
  // A servo that the pose leaves alone has a share below 0.
  float shares[EMG_SERVOS];
  // One digit alone holds nothing.
  bool grasps;
} emg_pose;

typedef struct {
  emg_servo servos[EMG_SERVOS];
  emg_pose poses[EMG_NAMES];
  // These are the places of the open, straight hand.
  float straight[EMG_SERVOS];
  emg_name open, close;
} emg_hand_plan;

#endif
