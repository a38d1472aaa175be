// Samples in, and a window's levels out. It mirrors signal/extractor.py and signal/filters.py.
#include "emg_parts.h"

// No converter gives this much, and its square would not fit a float.
#define LARGEST 1e18f

void emg_signal_restart(emg_signal *signal) {
  signal->in_step = signal->unbroken = 0;
  memset(signal->previous, 0, sizeof signal->previous);
  memset(signal->bad_for, 0, sizeof signal->bad_for);
#if EMG_ENVELOPE
  memset(signal->may_saturate, 0, sizeof signal->may_saturate);
  signal->jumped_high = 0;
#else
  memset(signal->delays, 0, sizeof signal->delays);
#endif
}

// Without `volatile` this becomes a call to memmove, which small C libraries do a byte at a time.
static void make_room(volatile emg_sample *buffer, int length) {
  EMG_UNROLLED for (int at = 0; at < length - EMG_STEP; at++) buffer[at] = buffer[at + EMG_STEP];
}

#if EMG_ENVELOPE

// A level that rises with no onset is the new rest. It mirrors signal/electrodes/drift.py.
static void take_out_drift(emg_signal *signal, const EMG_ROM emg_recipe *recipe) {
  float ahead[EMG_CHANNELS], fastest = recipe->drift_fastest;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    emg_sum total = 0;
    for (int at = EMG_WINDOW - EMG_STEP; at < EMG_WINDOW; at++) {
      total += signal->filtered[channel][at];
    }
    float rise = (float)total / (EMG_STEP * EMG_SIGNAL_SCALE) - recipe->limits[channel].rest;
    ahead[channel] = rise / recipe->limits[channel].swing - signal->drifts[channel];
    if (!(ahead[channel] < recipe->drift_onset)) fastest = 0;
  }
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    float *drift = &signal->drifts[channel];
    *drift = emg_max(*drift + emg_min(recipe->drift_gain * ahead[channel], fastest), 0);
    float share = emg_within(2 * (*drift - recipe->drift_ignored), 0, *drift);
    float offset = share * recipe->limits[channel].swing;
    emg_sample scaled = (emg_sample)(offset * EMG_SIGNAL_SCALE);
    for (int at = EMG_WINDOW - EMG_STEP; at < EMG_WINDOW; at++) {
      signal->filtered[channel][at] -= scaled;
    }
  }
}

#else

static float band_pass(emg_signal *signal, const EMG_ROM emg_recipe *recipe, int channel,
                       float value) {
  // As if the first sample had always been there, so that an offset does not ring.
  if (!signal->unbroken) signal->offsets[channel] = value;
  value -= signal->offsets[channel];
  EMG_UNROLLED for (int index = 0; index < EMG_SECTIONS; index++) {
    const EMG_ROM emg_section *section = &recipe->sections[index];
    float *delays = signal->delays[channel][index], input = value, outer = section->b0 * input;
    value = outer + delays[0];
    delays[0] = section->b1 * input - section->a1 * value + delays[1];
    delays[1] = outer - section->a2 * value;
  }
  return value;
}

#endif

static void store(emg_signal *signal, const EMG_ROM emg_recipe *recipe, int channel,
                  emg_sample value) {
  int back = EMG_STEP - signal->in_step;
  bool is_sound = sizeof value < sizeof(float) || fabsf((float)value) < LARGEST;
  signal->raw[channel][EMG_RAW_KEPT - back] = value;
#ifndef __AVR__
  if (!is_sound) signal->raw[channel][EMG_RAW_KEPT - back] = NAN;
#endif
  // One NaN would stay in a filter for good, so it repeats the value before it.
  if (is_sound) signal->previous[channel] = value;
  float filtered = (float)signal->previous[channel];
#if EMG_ENVELOPE
  (void)recipe;
#else
  filtered = band_pass(signal, recipe, channel, filtered);
#endif
  signal->filtered[channel][EMG_WINDOW - back] = (emg_sample)(filtered * EMG_SIGNAL_SCALE);
}

static emg_sum energy_of(const emg_sample *samples, int count) {
#if EMG_SITES
  emg_sum total = 0;
  for (int at = 0; at < count; at++) total += (emg_sum)samples[at] * samples[at];
  return total;
#else
  return emg_dot(samples, samples, count);
#endif
}

static void measure_levels(const emg_signal *signal, emg_frame *frame) {
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    const emg_sample *window = signal->filtered[channel];
    emg_sum older = energy_of(window, EMG_WINDOW - EMG_RECENT);
    emg_sum recent = energy_of(window + EMG_WINDOW - EMG_RECENT, EMG_RECENT);
    frame->levels[channel] = sqrtf((float)(older + recent) / EMG_WINDOW) / EMG_SIGNAL_SCALE;
    frame->recent_levels[channel] = sqrtf((float)recent / EMG_RECENT) / EMG_SIGNAL_SCALE;
  }
}

// Returns whether this sample ends a step that has an unbroken window before it.
bool emg_signal_push(emg_core *core, const emg_sample *sample) {
  emg_signal *signal = &core->signal;
  const EMG_ROM emg_recipe *recipe = &core->plan->recipe;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    if (!signal->in_step) {
      make_room(signal->raw[channel], EMG_RAW_KEPT);
      make_room(signal->filtered[channel], EMG_WINDOW);
    }
    store(signal, recipe, channel, sample[channel]);
  }
  signal->unbroken = emg_add(signal->unbroken, 1);
  if (++signal->in_step < EMG_STEP) return false;
  signal->in_step = 0;
#if EMG_ENVELOPE
  if (recipe->calibrated) take_out_drift(signal, recipe);
#endif
  if (signal->unbroken < EMG_WINDOW) return false;
  measure_levels(signal, &core->frame);
  core->frame.bad = emg_check_electrodes(signal, recipe, core->rail);
  return true;
}
