// What all the 32-bit boards do alike, with Arduino's own functions.
#include "board.h"

#ifndef BOARD_AVR

#include "computer.h"
#include "samples.h"

// ---- Sampling

static const uint32_t TICK_US = 1000000 / TICK_RATE;
static bool readsBattery;
static volatile uint16_t batteryMillivolts;

static uint16_t measureBattery() {
#if defined(BOARD_ESP32)
  return analogReadMilliVolts(BATTERY_PIN);
#elif defined(BOARD_PICO)
  return analogRead(BATTERY_PIN) * 3300L >> ADC_BITS;
#else
  return analogRead(BATTERY_PIN) * 5000L >> ADC_BITS;
#endif
}

// The first reading of a pin sets it up, which is too slow for a timer.
void board::prepareInputs(bool withBattery) {
  readsBattery = withBattery;
  analogReadResolution(ADC_BITS);
  for (uint8_t i = 0; i < CHANNELS; i++) analogRead(SENSOR_PINS[i]);
  if (readsBattery) batteryMillivolts = measureBattery();
}

void board::tick() {
  static uint32_t before = micros(), ticks;
  uint32_t now = micros();
  // Erasing flash memory stops the timer. The samples before and after it must not be joined.
  if (now - before > 3 * TICK_US) samples::lose();
  before = now;
  uint16_t values[CHANNELS];
  for (uint8_t i = 0; i < CHANNELS; i++) values[i] = analogRead(SENSOR_PINS[i]);
  samples::add(values);
  if (readsBattery && !(++ticks % 8)) batteryMillivolts = measureBattery();
}

uint16_t board::batteryPinMillivolts() { return batteryMillivolts; }

// ---- The serial port. What no computer reads is dropped, because waiting would stop the hand.

static uint8_t outgoing[1024];
static size_t queued;

void board::send(uint8_t value) {
  if (queued < sizeof outgoing) outgoing[queued++] = value;
}

void board::serveUsb() {
#ifdef ARDUINO_UNOR4_WIFI
  size_t room = 32;  // Its port is a plain wire, which always takes bytes and never says so.
#else
  size_t room = Serial.availableForWrite();
#endif
  if (size_t count = queued < room ? queued : room) {
    Serial.write(outgoing, count);
    queued -= count;
    memmove(outgoing, outgoing + count, queued);
  }
  for (uint8_t i = 0; i < 64 && Serial.available(); i++) computer::hear(Serial.read());
}

#endif
