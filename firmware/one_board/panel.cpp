#include "panel.h"

static const uint8_t BOUNCE_MS = 20;
// A servo that starts pulls the voltage down for a moment, and one that stops lets it rise.
static const uint16_t SAG_MS = 200, RECOVERY_MS = 2000, RECOVERY_MILLIVOLTS = 300;

static bool hasBattery;

// The pull-up lifts a pin with nothing on it, but not one that has a kilohm to ground.
static bool findBattery() {
  for (uint8_t i = 0; i < CHANNELS; i++) {
    if (SENSOR_PINS[i] == BATTERY_PIN) return false;
  }
  pinMode(BATTERY_PIN, INPUT_PULLUP);
  delay(10);
  bool isWired = !digitalRead(BATTERY_PIN);
  pinMode(BATTERY_PIN, INPUT);
  return isWired;
}

bool panel::begin() {
  pinMode(BUTTON_PIN, INPUT_PULLUP);
  pinMode(LED_PIN, OUTPUT);
  hasBattery = LOW_BATTERY_MILLIVOLTS && findBattery();
  return hasBattery;
}

Press panel::readButton(uint16_t now) {
  // A button that is down from the start may be stuck, and must not open the hand.
  static bool isDown = true, isSpent = true;
  static uint16_t agreedAt, downAt;
  if (!digitalRead(BUTTON_PIN) == isDown) agreedAt = now;
  if (uint16_t(now - agreedAt) >= BOUNCE_MS) {
    isDown = !isDown;
    agreedAt = downAt = now;
    if (!isDown) return isSpent ? Press::NONE : Press::TAPPED;
    isSpent = false;
    return Press::DOWN;
  }
  if (!isDown || isSpent || uint16_t(now - downAt) < LONG_PRESS_MS) return Press::NONE;
  isSpent = true;
  return Press::HELD;
}

bool panel::batteryIsLow(uint16_t now) {
  static bool isLow;
  static uint16_t agreedAt;
  if (!hasBattery) return false;
  uint16_t limit = LOW_BATTERY_MILLIVOLTS + (isLow ? RECOVERY_MILLIVOLTS : 0);
  if ((uint32_t(board::batteryPinMillivolts()) * BATTERY_DIVIDER < limit) == isLow) agreedAt = now;
  if (uint16_t(now - agreedAt) >= (isLow ? RECOVERY_MS : SAG_MS)) {
    isLow = !isLow;
    agreedAt = now;
  }
  return isLow;
}

uint32_t light::ofGrip(uint8_t number) {
  uint32_t dark = 1;
  while (number--) dark = dark << 3 | 1;
  return ~dark;
}

// A new pattern starts from its beginning, so that a change of grip shows at once.
void panel::show(uint32_t pattern, uint16_t now) {
  static uint32_t shown;
  static uint16_t steppedAt;
  static uint8_t step;
  if (pattern == shown && uint16_t(now - steppedAt) < 125) return;
  step = pattern == shown ? (step + 1) % 32 : 0;
  shown = pattern;
  steppedAt = now;
  digitalWrite(LED_PIN, pattern >> step & 1 ? HIGH : LOW);
}
