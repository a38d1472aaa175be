// The ANFIS: a first-order Sugeno system with bell sets. It mirrors learning/anfis/sugeno.py.
#include "emg_parts.h"

#if !EMG_SITES

// A product of bells is brought back into a float's range once it has grown past this.
#define LARGE 1e15f

// Returns the logarithm of a rule's firing strength. The strength itself may be too small to hold.
static float log_strength(emg_table bells, const float *inputs, int count) {
  float product = 1, logarithm = 0;
  for (int input = 0; input < count; input++, bells += 3) {
    float distance = (inputs[input] - bells[0]) * bells[1], power = distance * distance;
    if (bells[2] != 1) power = expf(bells[2] * logf(power + EMG_TINY));
    product *= 1 + emg_min(power, LARGE);
    if (product > LARGE) {
      logarithm -= logf(product);
      product = 1;
    }
  }
  return logarithm - logf(product);
}

void emg_anfis_score(const emg_anfis *anfis, const float *values, float *scores) {
  float centred[EMG_VALUES], inputs[EMG_MOST_INPUTS + 1], strengths[EMG_MOST_RULES];
  int count = anfis->inputs;
  for (int at = 0; at < EMG_VALUES; at++) centred[at] = values[at] - anfis->centre[at];
  for (int input = 0; input < count; input++) {
    inputs[input] = emg_dot(anfis->projection + input * EMG_VALUES, centred, EMG_VALUES);
  }
  inputs[count] = 1;
  float strongest = -INFINITY, weights = 0, total = 0;
  for (int rule = 0; rule < anfis->rules; rule++) {
    strengths[rule] = log_strength(anfis->bells + 3 * rule * count, inputs, count);
    strongest = emg_max(strongest, strengths[rule]);
  }
  memset(scores, 0, EMG_GESTURES * sizeof *scores);
  emg_table consequent = anfis->consequents;
  for (int rule = 0; rule < anfis->rules; rule++) {
    float weight = expf(strengths[rule] - strongest);
    weights += weight;
    for (int gesture = 0; gesture < EMG_GESTURES; gesture++, consequent += count + 1) {
      scores[gesture] += weight * emg_dot(consequent, inputs, count + 1);
    }
  }
  // The outputs were fitted to 0 and 1. They are made positive, and scaled to sum to 1.
  for (int gesture = 0; gesture < EMG_GESTURES; gesture++) {
    scores[gesture] = emg_max(scores[gesture] / weights, 1e-9f);
    total += scores[gesture];
  }
  for (int gesture = 0; gesture < EMG_GESTURES; gesture++) scores[gesture] /= total;
}

#endif
