// The number types of the core, and the little arithmetic that all its parts share.
#ifndef EMG_NUMBERS_H
#define EMG_NUMBERS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "emg_sizes.h"

#ifdef __AVR__
// An AVR has little memory and no floating-point unit, so it keeps the signal as whole numbers.
typedef int16_t emg_sample;
typedef int32_t emg_sum;
#define EMG_SIGNAL_SCALE 4.0f
#define EMG_WAVE_SCALE 8192.0f
#define EMG_IS_NAN(sample) false
#else
typedef float emg_sample;
typedef float emg_sum;
#define EMG_SIGNAL_SCALE 1.0f
#define EMG_WAVE_SCALE 1.0f
#define EMG_IS_NAN(sample) isnan(sample)
#endif

// An AVR would copy constant tables into its RAM unless they are marked as lying in flash.
#if defined(__FLASH) && !defined(__cplusplus)
#define EMG_ROM __flash
#else
#define EMG_ROM
#endif

// A loop that is unrolled spends far less of a small chip's time on counting. An AVR lacks the room.
#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__AVR__)
#define EMG_UNROLLED _Pragma("GCC unroll 8")
#else
#define EMG_UNROLLED
#endif

#define EMG_WAVE(value) ((emg_sample)((value) * EMG_WAVE_SCALE))

typedef const EMG_ROM float *emg_table;

// This keeps a silent channel from dividing by zero. Python's 1e-100 does not fit a float.
#define EMG_TINY 1e-30f
#define EMG_LOG_OF_SILENCE -230.2585f

static inline float emg_min(float one, float other) { return other < one ? other : one; }

static inline float emg_max(float one, float other) { return other > one ? other : one; }

static inline float emg_within(float value, float low, float high) {
  return value < low ? low : value > high ? high : value;
}

static inline float emg_log(float size) { return size > 0 ? logf(size) : EMG_LOG_OF_SILENCE; }

// Counts stop at their largest value, because a hand may rest for days.
static inline uint16_t emg_add(uint16_t count, uint16_t more) {
  return count > UINT16_MAX - more ? UINT16_MAX : (uint16_t)(count + more);
}

#if !EMG_SITES
// Without `volatile` this becomes a call to memset, which small C libraries do a byte at a time.
static inline void emg_clear(volatile float *values, int count) {
  EMG_UNROLLED for (int at = 0; at < count; at++) values[at] = 0;
}

// Eight sums at once save a small chip most of the loop, and let a large one use its vectors.
static inline float emg_dot(const float *one, const float *other, int count) {
  enum { LANES = 8 };
  float sums[LANES], total = 0;
  int whole = count / LANES * LANES;
  for (int at = whole; at < count; at++) total += one[at] * other[at];
  if (!whole) return total;
  EMG_UNROLLED for (int lane = 0; lane < LANES; lane++) sums[lane] = one[lane] * other[lane];
  for (int at = LANES; at < whole; at += LANES) {
    EMG_UNROLLED for (int lane = 0; lane < LANES; lane++) {
      sums[lane] += one[at + lane] * other[at + lane];
    }
  }
  EMG_UNROLLED for (int lane = 0; lane < LANES; lane++) total += sums[lane];
  return total;
}
#endif

#endif
