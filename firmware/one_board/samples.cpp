#include "samples.h"

#ifdef BOARD_AVR
static const uint8_t CAPACITY = 16;
#else
static const uint8_t CAPACITY = 128;
#endif

// Each count is one byte and has one writer, so the timer and the loop need no lock.
static volatile uint16_t queue[CAPACITY][CHANNELS];
static volatile uint8_t added, taken, lost, reported;

void samples::lose() {
  if (uint8_t(lost - reported) < 255) lost = lost + 1;
}

void samples::add(const uint16_t *values) {
  static uint8_t ticks;
  if (TICKS_PER_SAMPLE > 1 && ++ticks < TICKS_PER_SAMPLE) return;
  ticks = 0;
  // After a loss nothing is added until the queue is empty, so the gap is always at its end.
  if (lost != reported || uint8_t(added - taken) == CAPACITY) return lose();
  for (uint8_t i = 0; i < CHANNELS; i++) queue[added % CAPACITY][i] = values[i];
  added = added + 1;
}

bool samples::take(uint16_t *values) {
  if (taken == added) return false;
  for (uint8_t i = 0; i < CHANNELS; i++) values[i] = queue[taken % CAPACITY][i];
  taken = taken + 1;
  return true;
}

uint8_t samples::takeLoss() {
  uint8_t count = lost - reported;
  if (taken != added) return 0;
  reported = reported + count;
  return count;
}
