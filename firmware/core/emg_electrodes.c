// Which electrodes are bad. It mirrors signal/quality.py and signal/electrodes/envelopes.py.
#include "emg_parts.h"

static const emg_sample *tail_of(const emg_signal *signal, int channel, int length) {
  return signal->raw[channel] + EMG_RAW_KEPT - length;
}

#if EMG_ENVELOPE

static emg_sum distance(emg_sample one, emg_sample other) {
  return one > other ? one - other : other - one;
}

static bool is_jumping(emg_signal *signal, const EMG_ROM emg_recipe *recipe, int channel) {
  const EMG_ROM emg_envelope_limits *limits = &recipe->limits[channel];
  const emg_sample *newest = tail_of(signal, channel, recipe->jump_span);
  emg_sum largest = 0;
  for (int at = recipe->jump_lag; at < (int)recipe->jump_span; at++) {
    emg_sum jump = distance(newest[at], newest[at - recipe->jump_lag]);
    if (jump > largest) largest = jump;
  }
  bool jumping = (float)largest > limits->largest_jump || (signal->jumped_high & EMG_BIT(channel));
  bool stays_high = jumping && (float)newest[recipe->jump_span - 1] > limits->too_high;
  bool jumped_now = (float)largest > limits->largest_jump;
  signal->jumped_high &= (emg_channels)~EMG_BIT(channel);
  if (stays_high) signal->jumped_high |= (emg_channels)EMG_BIT(channel);
  return jumped_now || stays_high;
}

// A shorted lead jumps to the limit and stays. A strong contraction climbs there, and ends.
static bool is_stuck(emg_signal *signal, const EMG_ROM emg_recipe *recipe, int channel,
                     emg_sample rail) {
  const emg_sample *tail = tail_of(signal, channel, EMG_SPAN);
  uint16_t *left = &signal->may_saturate[channel];
  bool always = tail[0] >= rail;
  if (tail[EMG_SPAN - 1] < rail) *left = recipe->longest_saturation;
  else if (*left) --*left;
  for (int at = 1; at < EMG_SPAN; at++) {
    if (tail[at] >= rail && tail[at - 1] < rail / 2) *left = 0;
    always = always && tail[at] >= rail;
  }
  return always && !*left;
}

static emg_channels faults_now(emg_signal *signal, const EMG_ROM emg_recipe *recipe,
                               emg_sample rail) {
  emg_channels bad = 0;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    const EMG_ROM emg_envelope_limits *limits = &recipe->limits[channel];
    const emg_sample *tail = tail_of(signal, channel, EMG_SPAN);
    emg_sample highest = tail[0];
    emg_sum zigzag = -distance(tail[EMG_SPAN - 1], tail[0]);
    for (int at = 1; at < EMG_SPAN; at++) {
      zigzag += distance(tail[at], tail[at - 1]);
      if (tail[at] > highest) highest = tail[at];
    }
    bool is_bad = EMG_IS_NAN(zigzag);
    if (rail > 0) is_bad |= is_stuck(signal, recipe, channel, rail);
    if (recipe->calibrated) {
      is_bad |= is_jumping(signal, recipe, channel) || (float)highest < limits->dead ||
                (float)zigzag / (EMG_SPAN - 1) > limits->largest_zigzag;
    }
    if (is_bad) bad |= (emg_channels)EMG_BIT(channel);
  }
  return bad;
}

#else

typedef struct {
  float energy;
  emg_sample lowest, highest;
} summary;

static summary summary_of(const emg_sample *tail) {
  summary found = {0, tail[0], tail[0]};
  emg_sum total = 0, squares = 0;
  EMG_UNROLLED for (int at = 0; at < EMG_SPAN; at++) {
    emg_sample shifted = tail[at] - tail[0];
    total += shifted;
    squares += (emg_sum)shifted * shifted;
    found.lowest = tail[at] < found.lowest ? tail[at] : found.lowest;
    found.highest = tail[at] > found.highest ? tail[at] : found.highest;
  }
  found.energy = (float)squares - (float)total * (float)total / EMG_SPAN;
  return found;
}

static bool is_humming(const emg_sample *tail, const EMG_ROM emg_recipe *recipe, float energy,
                       float limit) {
  emg_sum parts[4] = {0};
  for (int at = 0; at < EMG_SPAN; at++) {
    emg_sample shifted = tail[at] - tail[0];
    EMG_UNROLLED for (int wave = 0; wave < 4; wave++) {
      parts[wave] += (emg_sum)shifted * recipe->hum_waves[at][wave];
    }
  }
  float hum = 0;
  for (int wave = 0; wave < 4; wave++) {
    hum += (float)parts[wave] * (float)parts[wave] / (EMG_WAVE_SCALE * EMG_WAVE_SCALE);
  }
  return (hum > 0.98f * energy && hum > limit) || (hum > 0.7f * energy && hum > 25 * limit);
}

// A strong contraction swings quickly between both limits, and spends time between them. A broken
// channel leans on one limit, dwells at each in turn, or hardly leaves them.
static bool is_clipped(const emg_sample *tail, const summary *seen, float most, bool confirmed) {
  int at_extremes = 0, at_top = 0, visits = 0, between = 0, repeats = 0;
  EMG_UNROLLED for (int at = 0; at < EMG_SPAN; at++) {
    at_extremes += (tail[at] == seen->highest) | (tail[at] == seen->lowest);
  }
  if ((float)at_extremes <= most) return false;
  for (int at = 0; at < EMG_SPAN; at++) {
    at_top += tail[at] == seen->highest;
    if (!at) continue;
    visits += tail[at] == seen->highest && tail[at - 1] != seen->highest;
    if (tail[at] == seen->highest || tail[at] == seen->lowest) continue;
    between++;
    repeats += tail[at] == tail[at - 1];
  }
  // A sensor that is read faster than it samples repeats every value, not only its extremes.
  if (2 * repeats > between && 10 * repeats > EMG_SPAN) return false;
  bool both_limits = fabsf((float)at_top - 0.5f * (float)at_extremes) < 0.35f * (float)at_extremes;
  bool leaves_them = (float)at_extremes < (confirmed ? 0.85f : 0.6f) * EMG_SPAN;
  return !(both_limits && visits >= 3 && leaves_them);
}

static emg_channels faults_now(emg_signal *signal, const EMG_ROM emg_recipe *recipe,
                               emg_sample rail) {
  (void)rail;
  summary seen[EMG_CHANNELS];
  int active = 0;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    seen[channel] = summary_of(tail_of(signal, channel, EMG_SPAN));
    active += seen[channel].energy > recipe->limits[channel].active;
  }
  emg_channels bad = 0;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    const EMG_ROM emg_raw_limits *limits = &recipe->limits[channel];
    const emg_sample *tail = tail_of(signal, channel, EMG_SPAN);
    float energy = seen[channel].energy;
    if (!(energy > limits->flat && energy <= limits->lifted) ||
        (energy > limits->humming && is_humming(tail, recipe, energy, limits->humming)) ||
        (energy > limits->active &&
         is_clipped(tail, &seen[channel], recipe->most_at_extremes, active > 1))) {
      bad |= (emg_channels)EMG_BIT(channel);
    }
  }
  return bad;
}

#endif

// The filters ring after a fault, so an electrode counts as bad for a while longer.
emg_channels emg_check_electrodes(emg_signal *signal, const EMG_ROM emg_recipe *recipe,
                                  emg_sample rail) {
  emg_channels bad = faults_now(signal, recipe, rail);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    if (bad & EMG_BIT(channel)) {
      signal->bad_for[channel] = recipe->recovery;
    } else if (signal->bad_for[channel]) {
      signal->bad_for[channel]--;
      bad |= (emg_channels)EMG_BIT(channel);
    }
  }
  return bad & (emg_channels)~recipe->unused;
}
