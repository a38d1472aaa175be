// The board as a computer's sensor and hand. docs/hardware.md describes the frames.
#pragma once

#include "board.h"

namespace computer {

// Takes a byte from the computer. An interrupt may call it.
void hear(uint8_t value);
// Answers the computer and moves the servos for it, or with `obeys` false ignores it.
void serve(uint16_t now, bool obeys);
// Tells whether a computer has spoken to the hand within the last second.
bool isThere();

void sendSample(const uint16_t *values);
void skipSamples(uint8_t count);

}  // namespace computer
