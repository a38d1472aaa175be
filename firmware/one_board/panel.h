// What the wearer touches and sees: the button, the LED and the battery.
#pragma once

#include "board.h"

// A press gives DOWN at once, and later either TAPPED or HELD.
enum class Press : uint8_t { NONE, DOWN, TAPPED, HELD };

// Each bit is the LED for an eighth of a second, from the lowest on.
namespace light {
const uint32_t STOPPED = 0x00FF00FF, STANDBY = 0x00010001, FAULT = 0x55555555;
const uint32_t LOW_BATTERY = 0x00150015, STEADY = 0xFFFFFFFF;

// It is lit, and winks once for the first grip, twice for the second, and so on.
uint32_t ofGrip(uint8_t number);
}  // namespace light

namespace panel {

// Returns whether a battery is wired to its pin. If none is, it never counts as low.
bool begin();
Press readButton(uint16_t now);
bool batteryIsLow(uint16_t now);
void show(uint32_t pattern, uint16_t now);

}  // namespace panel
