// All that the core remembers. The caller owns it, and need not look inside.
#ifndef EMG_STATE_H
#define EMG_STATE_H

#include "emg_plan.h"

// ---- The signal

typedef struct {
  // Both buffers end with the newest sample, and move along by a step at a time.
  emg_sample raw[EMG_CHANNELS][EMG_RAW_KEPT], filtered[EMG_CHANNELS][EMG_WINDOW];
  emg_sample previous[EMG_CHANNELS];
  uint16_t in_step, unbroken, bad_for[EMG_CHANNELS];
#if EMG_ENVELOPE
  float drifts[EMG_CHANNELS];
  uint16_t may_saturate[EMG_CHANNELS];
  emg_channels jumped_high;
#else
  float offsets[EMG_CHANNELS], delays[EMG_CHANNELS][EMG_SECTIONS][2];
#endif
} emg_signal;

// What one window shows.
typedef struct {
  emg_channels bad;
  float levels[EMG_CHANNELS], recent_levels[EMG_CHANNELS];
#if !EMG_SITES
  float values[EMG_VALUES];
#endif
} emg_frame;

#if !EMG_SITES && !EMG_ENVELOPE
typedef union {
  float differences[EMG_CHANNELS][EMG_WINDOW];
#if EMG_BANDS
  float spectra[2][EMG_TRANSFORM][2];
#endif
} emg_scratch;
#endif

// ---- Decisions

typedef enum {
  EMG_NO_REASON,
  EMG_WEAK,
  EMG_IGNORED,
  EMG_WAITING,
  EMG_REFUSED,
  EMG_ASLEEP,
  EMG_STOPPED,
  EMG_RELEASING,
  EMG_FAULT
} emg_reason;

typedef struct {
  // The action is called `name`. It differs from the pose where the wearer has chosen a grip.
  emg_name name, pose;
  // Until the grip policy has allowed it, this is the share of the effort and not yet a speed.
  float speed;
} emg_movement;

typedef struct {
  emg_name gesture;
  uint8_t reason, count;
  float confidence;
  emg_movement movements[EMG_MOST_PARTS];
} emg_decision;

typedef struct {
  float scores[EMG_GESTURES], efforts[EMG_EFFORTS], recent_efforts[EMG_EFFORTS];
#if !EMG_SITES
  float pattern[EMG_PATTERN];
#endif
} emg_evidence;

#if EMG_SITES
typedef struct {
  uint8_t begun, last;
  uint16_t run;
} emg_gates;
#else
// This is how busy the arm has been. An effort that moved the hand was meant, and does not count.
typedef struct {
  float busy, long_busy, refused;
} emg_activity;

// An attempt is an unbroken run of windows in which one movement is chosen and could go on.
typedef struct {
  // This is the number of the decision at which it was last extended.
  uint32_t last;
  bool moving;
  float support, repeat, level, peak, pause;
  emg_activity before;
} emg_attempt;

typedef struct {
  uint32_t count;
  emg_name choice;
  // A bout is an unbroken run in which anything but rest is chosen. This is its length in seconds.
  float bout;
  // These two are smoothed for as long as one gesture is chosen.
  float pattern[EMG_PATTERN], veto;
  emg_activity activity;
  emg_attempt attempts[EMG_NAMES];
} emg_gates;
#endif

typedef struct {
  bool in_burst;
  uint8_t pulses;
  uint16_t calm, patience, calm_before, length, chosen, low;
  float background, background_before, peak, total, last_peak;
} emg_pulses;

typedef struct {
  emg_pulses counters[2];
  uint16_t held, apart;
} emg_listener;

typedef struct {
  bool asleep, wrist;
  emg_name chosen;
  uint32_t still;
} emg_modes;

typedef struct {
  emg_name last, tried, way;
  uint16_t rested, length;
  bool may_open;
} emg_one_site;

typedef struct {
  uint16_t doubt;
  bool released;
} emg_policy;

typedef struct {
  const EMG_ROM emg_plan *plan;
  const EMG_ROM emg_model *spares;
  uint8_t spare_count;
  // This is the converter's highest value, or 0 if that is not known.
  emg_sample rail;
  emg_signal signal;
  emg_frame frame;
#if !EMG_SITES && !EMG_ENVELOPE
  emg_scratch scratch;
#endif
  bool after_gap;
  emg_channels bad;
  uint16_t settling;
  emg_gates gates;
  emg_listener listener;
  emg_modes modes;
  emg_one_site one_site;
  emg_policy policy;
  float ramp[EMG_NAMES];
  bool under_way[EMG_NAMES];
  // A virtual hand follows the actions, and stands in where there is no hand.
  float followed_closure;
  emg_name followed_grip;
} emg_core;

// ---- The hand

typedef struct {
  const EMG_ROM emg_hand_plan *plan;
  float shares[EMG_SERVOS];
  // This is the grip that it holds, and the pose that last closed it. A found grip has none.
  emg_name held, taken_by;
  // These have a bit for each servo: it gets pulses, it may be anywhere, it has just moved.
  uint8_t powered, unknown, moved;
} emg_hand;

#endif
