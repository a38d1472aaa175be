// A window's power in bands, by a Fourier transform whose length has the factors 2, 3 and 5.
#include "emg_parts.h"

#if EMG_BANDS

typedef float complex_row[EMG_TRANSFORM][2];

// This is one pass of Stockham's transform, which leaves its results in order. It splits each of
// `stride` transforms into `radix` shorter ones.
static void pass(const emg_recipe *recipe, int radix, int stride, complex_row from, complex_row to) {
  int length = EMG_TRANSFORM / (stride * radix), apart = stride * length;
  for (int place = 0; place < length; place++) {
    for (int output = 0; output < radix; output++) {
      // The first input is not turned, so the first turn is that of the sum.
      const float *turns[5] = {recipe->twiddles[output * place * stride]};
      for (int input = 1; input < radix; input++) {
        turns[input] = recipe->twiddles[output * input % radix * apart];
      }
      for (int which = 0; which < stride; which++) {
        const float *first = from[which + stride * place];
        float real = first[0], imaginary = first[1];
        for (int input = 1; input < radix; input++) {
          const float *value = from[which + stride * place + input * apart], *turn = turns[input];
          real += output ? value[0] * turn[0] - value[1] * turn[1] : value[0];
          imaginary += output ? value[0] * turn[1] + value[1] * turn[0] : value[1];
        }
        float *result = to[which + stride * (radix * place + output)];
        result[0] = output && place ? real * turns[0][0] - imaginary * turns[0][1] : real;
        result[1] = output && place ? real * turns[0][1] + imaginary * turns[0][0] : imaginary;
      }
    }
  }
}

void emg_band_powers(const emg_recipe *recipe, const float *window, emg_scratch *scratch,
                     float *powers) {
  int side = 0;
  for (int at = 0; at < EMG_TRANSFORM; at++) emg_clear(scratch->spectra[0][at], 2);
  for (int at = 0; at < EMG_WINDOW; at++) scratch->spectra[0][at][0] = window[at] * recipe->taper[at];
  for (int stride = 1; stride < EMG_TRANSFORM; side = !side) {
    int left = EMG_TRANSFORM / stride;
    int radix = left % 4 == 0 ? 4 : left % 2 == 0 ? 2 : left % 3 == 0 ? 3 : 5;
    pass(recipe, radix, stride, scratch->spectra[side], scratch->spectra[!side]);
    stride *= radix;
  }
  for (int band = 0; band < EMG_BANDS; band++) {
    powers[band] = 0;
    for (int line = recipe->band_edges[band]; line < recipe->band_edges[band + 1]; line++) {
      const float *value = scratch->spectra[side][line];
      powers[band] += value[0] * value[0] + value[1] * value[1];
    }
  }
}

#endif
