// Counting quick pulses of one gesture. It mirrors control/decisions/triggers/pulses.py.
#include "emg_parts.h"

// A burst starts above this effort, plus this many times the effort of the calm before it.
#define START 0.2f
#define ABOVE_CALM 1.5f
// It ends below this share of the way from that calm to its own peak.
#define END 0.22f
// A pulse reaches this effort, and has the gesture chosen in this share of its windows.
#define STRONG 0.28f
#define CHOSEN 0.4f
// A quick one must reach this effort, because a resting muscle wavers for as long as it lasts.
#define QUICK_AND_STRONG 0.7f
// Between and around the pulses, the effort is below this share of theirs on average.
#define CONTRAST 0.45f

void emg_pulses_start(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm) {
  *counter = (emg_pulses){.calm = rhythm->calm_before};
}

// What is left of the last pulse must not start the next.
static float starting_effort(const emg_pulses *counter) {
  float left = counter->pulses ? 1.3f * END * emg_min(counter->last_peak, 1.5f) : 0;
  return emg_max(START + ABOVE_CALM * emg_max(counter->background, 0), left);
}

static bool is_pulse(const emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm) {
  float length = counter->length;
  return counter->pulses < rhythm->most && counter->chosen >= CHOSEN * length &&
         counter->length >= rhythm->shortest && counter->length <= rhythm->longest &&
         counter->peak >= (rhythm->unhurried ? STRONG : QUICK_AND_STRONG) &&
         (counter->pulses || counter->calm_before >= rhythm->calm_before) &&
         counter->background_before < CONTRAST * counter->total / length;
}

static void end_burst(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm, uint16_t blip,
                      float effort) {
  counter->in_burst = false;
  if (counter->length < blip) {
    counter->calm = emg_add(counter->calm, (uint16_t)(counter->length + counter->low));
    return;
  }
  counter->calm = counter->low;
  counter->background = emg_min(effort, counter->background_before);
  counter->pulses = is_pulse(counter, rhythm) ? (uint8_t)(counter->pulses + 1) : 0;
  counter->last_peak = counter->peak;
  uint16_t left = (uint16_t)(rhythm->longest_period - counter->length);
  counter->patience = left < rhythm->longest_gap ? left : rhythm->longest_gap;
}

static uint8_t hear_calm(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm, float gain,
                         float effort) {
  uint8_t pulses = counter->pulses;
  counter->calm = emg_add(counter->calm, 1);
  counter->background += gain * (effort - counter->background);
  bool complete = pulses == rhythm->most && counter->calm >= rhythm->calm_after;
  if (!complete && counter->calm <= counter->patience) return 0;
  counter->pulses = 0;
  return pulses;
}

uint8_t emg_pulses_hear(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm,
                        const EMG_ROM emg_triggers *table, float effort, bool chosen) {
  if (!counter->in_burst) {
    if (!(effort > starting_effort(counter))) {
      return hear_calm(counter, rhythm, table->calm_gain, effort);
    }
    counter->in_burst = true;
    counter->calm_before = counter->calm;
    counter->background_before = counter->background;
    counter->length = counter->chosen = counter->low = 0;
    counter->peak = counter->total = 0;
  }
  counter->peak = emg_max(counter->peak, effort);
  float floor = emg_max(counter->background_before, 0);
  bool is_low = effort < floor + END * (emg_min(counter->peak, 1.5f) - floor);
  counter->low = is_low ? (uint16_t)(counter->low + 1) : 0;
  if (counter->low >= table->blip) {
    end_burst(counter, rhythm, table->blip, effort);
  } else if (!is_low) {
    counter->length = emg_add(counter->length, 1);
    counter->chosen = emg_add(counter->chosen, chosen);
    counter->total += effort;
  }
  return 0;
}
