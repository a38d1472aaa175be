// The logarithm of a covariance matrix, from its eigenvectors by Jacobi's rotations.
#include "emg_parts.h"

#if !EMG_SITES && !EMG_ENVELOPE

enum { SIZE = EMG_CHANNELS, MOST_SWEEPS = 12 };
// An entry counts as zero once its square is this small beside its two variances.
#define NEGLIGIBLE 1e-8f

static void rotate_rows(float *restrict one, float *restrict other, float cosine, float sine) {
  EMG_UNROLLED for (int at = 0; at < SIZE; at++) {
    float first = one[at], second = other[at];
    one[at] = cosine * first - sine * second;
    other[at] = sine * first + cosine * second;
  }
}

// It makes one entry zero, and returns whether that was needed.
static bool rotate(float matrix[SIZE][SIZE], float vectors[SIZE][SIZE], int one, int other) {
  float entry = matrix[one][other], first = matrix[one][one], second = matrix[other][other];
  if (!(entry * entry > NEGLIGIBLE * fabsf(first * second))) return false;
  float half = (second - first) / 2, root = sqrtf(half * half + entry * entry);
  float tangent = entry / (half < 0 ? half - root : half + root);
  float cosine = 1 / sqrtf(tangent * tangent + 1), sine = tangent * cosine;
  rotate_rows(matrix[one], matrix[other], cosine, sine);
  rotate_rows(vectors[one], vectors[other], cosine, sine);
  matrix[one][one] = first - tangent * entry;
  matrix[other][other] = second + tangent * entry;
  matrix[one][other] = matrix[other][one] = 0;
  EMG_UNROLLED for (int at = 0; at < SIZE; at++) {
    matrix[at][one] = matrix[one][at];
    matrix[at][other] = matrix[other][at];
  }
  return true;
}

void emg_matrix_log(float matrix[SIZE][SIZE]) {
  float vectors[SIZE][SIZE], logarithms[SIZE], largest = EMG_TINY;
  // At this scale no product overflows, whether the signal is in volts or in counts.
  for (int row = 0; row < SIZE; row++) largest = emg_max(largest, matrix[row][row]);
  for (int row = 0; row < SIZE; row++) {
    emg_clear(vectors[row], SIZE);
    vectors[row][row] = 1;
    for (int column = 0; column < SIZE; column++) matrix[row][column] /= largest;
  }
  bool turned = true;
  for (int sweep = 0; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (int one = 0; one < SIZE; one++) {
      for (int other = one + 1; other < SIZE; other++) turned |= rotate(matrix, vectors, one, other);
    }
  }
  for (int row = 0; row < SIZE; row++) logarithms[row] = emg_log(fabsf(matrix[row][row]) * largest);
  for (int row = 0; row < SIZE; row++) emg_clear(matrix[row], SIZE);
  for (int which = 0; which < SIZE; which++) {
    for (int row = 0; row < SIZE; row++) {
      float weight = vectors[which][row] * logarithms[which];
      EMG_UNROLLED for (int column = 0; column < SIZE; column++) {
        matrix[row][column] += weight * vectors[which][column];
      }
    }
  }
}

#endif
