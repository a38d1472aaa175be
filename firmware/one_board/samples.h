// The samples wait here, so that the timer can go on taking them while a decision is computed.
#pragma once

#include "board.h"

namespace samples {

// Only the timer may call these two. It adds a value of each channel on every tick.
void add(const uint16_t *values);
void lose();

// Takes the oldest sample, and returns whether there was one.
bool take(uint16_t *values);
// Returns how many samples were lost after the last one that was taken.
uint8_t takeLoss();

}  // namespace samples
