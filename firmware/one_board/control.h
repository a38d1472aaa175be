// The exported plan, which lets the wearer's muscles move the servos with no computer.
#pragma once

#include "board.h"

enum class Mode : uint8_t { STOPPED, ENABLED, RELEASING, COMPUTER };

namespace control {

// Starts from where the servos were left. A grip that is held gets its pulses back.
void begin();
// Ends standby, so that the button serves a wearer who cannot make the waking gesture.
void wake();
// Takes a sample. It moves the servos only if the mode is ENABLED.
void push(const uint16_t *values, Mode mode);
void markGap();
// Opens the fingers a little further, and returns whether they are open.
bool release(uint16_t now);

bool isInStandby();
bool hasFault();
uint8_t gripNumber();

}  // namespace control
