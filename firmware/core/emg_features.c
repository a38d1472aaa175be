// The features of the preset `default`, in its order. It mirrors signal/features/.
// A value that comes from a dropped channel is 0.
#include "emg_parts.h"

#if !EMG_SITES

#define KEPT(channel) (!(dropped & EMG_BIT(channel)))

#if EMG_ENVELOPE

static float sum_of_sizes(const float *samples, int count) {
  float total = 0;
  for (int at = 0; at < count; at++) total += fabsf(samples[at]);
  return total;
}

// These are each channel's level, its share of the whole, and its trend.
void emg_compute_features(emg_core *core, emg_channels dropped) {
  enum { OLDER = EMG_WINDOW / 2, NEWER = EMG_WINDOW - OLDER };
  float *levels = core->frame.values, *shares = levels + EMG_CHANNELS;
  float *trends = shares + EMG_CHANNELS, floor = core->plan->recipe.floor, whole = floor * floor;
  emg_clear(core->frame.values, EMG_VALUES);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    if (!KEPT(channel)) continue;
    float older = sum_of_sizes(core->signal.filtered[channel], OLDER);
    float newer = sum_of_sizes(core->signal.filtered[channel] + OLDER, NEWER);
    shares[channel] = (older + newer) / EMG_WINDOW;
    levels[channel] = logf(shares[channel] + floor);
    trends[channel] = logf((newer / NEWER + floor) / (older / OLDER + floor));
    whole += shares[channel] * shares[channel];
  }
  for (int channel = 0; channel < EMG_CHANNELS; channel++) shares[channel] /= sqrtf(whole);
}

#else

enum {
  // The signal and its first two differences all end with the window, and have this length.
  LENGTH = EMG_WINDOW - 2,
  AR_ORDER = 4,
  TRIANGLE = EMG_CHANNELS * (EMG_CHANNELS + 1) / 2,
  // These say where each feature's values begin.
  LEAD = EMG_COVARIANCES * TRIANGLE,
  LOG_MAV = LEAD + EMG_LEAD * (TRIANGLE - EMG_CHANNELS),
  ASYMMETRY = LOG_MAV + 3 * EMG_CHANNELS,
  BAND_POWER = ASYMMETRY + 3 * EMG_CHANNELS,
  AR = BAND_POWER + EMG_BANDS * EMG_CHANNELS
};

// Each variance grows by this share of itself, so that twin channels have a logarithm too.
#define LOADING 1e-4f

typedef const float *rows[EMG_CHANNELS];

static void log_covariance(rows signal, const float *energies, emg_channels dropped,
                           float *values) {
  float matrix[EMG_CHANNELS][EMG_CHANNELS];
  for (int row = 0; row < EMG_CHANNELS; row++) {
    matrix[row][row] = KEPT(row) ? energies[row] * ((1 + LOADING) / LENGTH) : 1;
    for (int column = row + 1; column < EMG_CHANNELS; column++) {
      bool kept = KEPT(row) && KEPT(column);
      float product = kept ? emg_dot(signal[row], signal[column], LENGTH) / LENGTH : 0;
      matrix[row][column] = matrix[column][row] = product;
    }
  }
  emg_matrix_log(matrix);
  for (int row = 0; row < EMG_CHANNELS; row++) {
    for (int column = row; column < EMG_CHANNELS; column++) *values++ = matrix[row][column];
  }
}

#if EMG_LEAD
// This is how far each channel runs ahead of each other one: its level against their slope.
static void lead(rows signal, rows slopes, emg_channels dropped, float *values) {
  float correlation[EMG_CHANNELS][EMG_CHANNELS], slope_sizes[EMG_CHANNELS];
  for (int row = 0; row < EMG_CHANNELS; row++) {
    slope_sizes[row] = sqrtf(emg_dot(slopes[row], slopes[row], LENGTH));
  }
  for (int row = 0; row < EMG_CHANNELS; row++) {
    // The level lies midway between two samples, and is the signal less half its slope.
    float energy = emg_dot(signal[row], signal[row], LENGTH) -
                   emg_dot(signal[row], slopes[row], LENGTH) +
                   slope_sizes[row] * slope_sizes[row] / 4;
    for (int column = 0; column < EMG_CHANNELS; column++) {
      float product = emg_dot(signal[row], slopes[column], LENGTH) -
                      emg_dot(slopes[row], slopes[column], LENGTH) / 2;
      correlation[row][column] = product / (sqrtf(fabsf(energy)) * slope_sizes[column] + EMG_TINY);
    }
  }
  for (int row = 0; row < EMG_CHANNELS; row++) {
    for (int column = row + 1; column < EMG_CHANNELS; column++) {
      bool kept = KEPT(row) && KEPT(column);
      *values++ = kept ? correlation[row][column] - correlation[column][row] : 0;
    }
  }
}
#endif

typedef struct {
  // The last is the energy above zero less the energy below it.
  float size, energy, signed_energy;
} sums;

static sums sums_of(const float *samples) {
  enum { LANES = 4, WHOLE = LENGTH / LANES * LANES };
  float sizes[LANES] = {0}, energies[LANES] = {0}, signed_energies[LANES] = {0};
  for (int at = 0; at < WHOLE; at += LANES) {
    EMG_UNROLLED for (int lane = 0; lane < LANES; lane++) {
      float value = samples[at + lane], size = fabsf(value);
      sizes[lane] += size;
      energies[lane] += value * value;
      signed_energies[lane] += value * size;
    }
  }
  sums total = {0, 0, 0};
  EMG_UNROLLED for (int lane = 0; lane < LANES; lane++) {
    float left_over = WHOLE + lane < LENGTH ? samples[WHOLE + lane] : 0;
    total.size += sizes[lane] + fabsf(left_over);
    total.energy += energies[lane] + left_over * left_over;
    total.signed_energy += signed_energies[lane] + left_over * fabsf(left_over);
  }
  return total;
}

static void differences_of(const float *samples, int count, float *differences) {
  EMG_UNROLLED for (int at = 0; at < count; at++) differences[at] = samples[at + 1] - samples[at];
}

// These are the features of the signal (order 0), or of its first or second difference.
static void features_of_order(int order, rows signal, emg_channels dropped, float *values) {
  float energies[EMG_CHANNELS] = {0};
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    if (!KEPT(channel)) continue;
    sums total = sums_of(signal[channel]);
    energies[channel] = total.energy;
    values[LOG_MAV + 3 * channel + order] = emg_log(total.size / LENGTH);
    values[ASYMMETRY + 3 * channel + order] = total.signed_energy / (total.energy + EMG_TINY);
  }
  if (order < EMG_COVARIANCES) log_covariance(signal, energies, dropped, values + order * TRIANGLE);
}

// It solves the Yule-Walker equations of the tapered window, by Levinson's recursion.
static void autoregression(const float *window, const float *taper, float *tapered, float *weights) {
  float lags[AR_ORDER + 1], before[AR_ORDER];
  EMG_UNROLLED for (int at = 0; at < EMG_WINDOW; at++) tapered[at] = window[at] * taper[at];
  for (int lag = 0; lag <= AR_ORDER; lag++) {
    lags[lag] = emg_dot(tapered, tapered + lag, EMG_WINDOW - lag);
  }
  float error = lags[0] * (1 + 1e-6f) + EMG_TINY;
  for (int order = 0; order < AR_ORDER; order++) {
    float reflection = lags[order + 1];
    for (int at = 0; at < order; at++) reflection -= weights[at] * lags[order - at];
    reflection /= error;
    memcpy(before, weights, sizeof before);
    for (int at = 0; at < order; at++) weights[at] -= reflection * before[order - 1 - at];
    weights[order] = reflection;
    error *= 1 - reflection * reflection;
  }
}

void emg_compute_features(emg_core *core, emg_channels dropped) {
  const emg_recipe *recipe = &core->plan->recipe;
  float *values = core->frame.values;
  rows signal, slopes, bends;
  emg_clear(core->frame.values, EMG_VALUES);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    const float *window = core->signal.filtered[channel];
    float *difference = core->scratch.differences[channel];
    differences_of(window, EMG_WINDOW - 1, difference);
    signal[channel] = window + 2;
    slopes[channel] = difference + 1;
    bends[channel] = difference;
  }
  features_of_order(0, signal, dropped, values);
  features_of_order(1, slopes, dropped, values);
#if EMG_LEAD
  lead(signal, slopes, dropped, values + LEAD);
#endif
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    differences_of(bends[channel], LENGTH, core->scratch.differences[channel]);
  }
  features_of_order(2, bends, dropped, values);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    if (!KEPT(channel)) continue;
    const float *window = core->signal.filtered[channel];
#if EMG_BANDS
    float *powers = values + BAND_POWER + EMG_BANDS * channel;
    emg_band_powers(recipe, window, &core->scratch, powers);
    for (int band = 0; band < EMG_BANDS; band++) powers[band] = emg_log(powers[band]);
#endif
    float *weights = values + AR + AR_ORDER * channel;
    autoregression(window, recipe->taper, core->scratch.differences[0], weights);
  }
}

#endif
#endif
