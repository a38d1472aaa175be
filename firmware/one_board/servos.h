// Where the servos are. They cannot say, so it is kept through a power cut.
#pragma once

#include "board.h"

// A servo's id in the hand file and in the frames is this much more than its number here.
const uint8_t FIRST_SERVO_ID = 2;

namespace servos {

inline bool isPossible(uint16_t pulse) { return pulse >= 500 && pulse <= 2500; }

// Recalls where the servos were left, and gives none of them a pulse.
void begin();
// Returns a servo's last pulse in microseconds, or 0 if it may be anywhere.
uint16_t place(uint8_t servo);
// Gives a servo this pulse from now on, unless no servo could take it.
void drive(uint8_t servo, uint16_t pulse);
// Does a little of the work of remembering. It never waits.
void remember(uint16_t now);

}  // namespace servos
