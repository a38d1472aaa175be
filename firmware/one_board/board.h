// What the sketch needs of a chip. Each board_*.cpp provides it for one family of boards.
#pragma once

#include "wiring.h"
#include "settings.h"

// A block is what a flash memory must erase at once. An EEPROM needs no erasing, and has none.
#if defined(__AVR_ATmega328P__) || defined(__AVR_ATmega2560__)
#define BOARD_AVR
const uint8_t ADC_BITS = 10;
const uint16_t MEMORY_BYTES = E2END + 1, MEMORY_BLOCK = 0;
#elif defined(ARDUINO_UNOR4_MINIMA) || defined(ARDUINO_UNOR4_WIFI)
#define BOARD_R4
const uint8_t ADC_BITS = 14;
const uint16_t MEMORY_BYTES = 8192, MEMORY_BLOCK = 1024;
#elif defined(ARDUINO_ARCH_RP2040) && !defined(ARDUINO_ARCH_MBED)
#define BOARD_PICO
const uint8_t ADC_BITS = 12;
const uint16_t MEMORY_BYTES = 16384, MEMORY_BLOCK = 4096;
#elif defined(CONFIG_IDF_TARGET_ESP32) || defined(CONFIG_IDF_TARGET_ESP32S3)
#define BOARD_ESP32
const uint8_t ADC_BITS = 12;
const uint16_t MEMORY_BYTES = 16384, MEMORY_BLOCK = 4096;
#else
#error "Unknown board. Choose an Uno, Nano, Mega, Uno R4, ESP32, ESP32-S3, or a Pico with Earle Philhower's core."
#endif

static_assert(CHANNELS >= 1 && CHANNELS <= sizeof SENSOR_PINS, "Too few inputs. Lower CHANNELS.");
static_assert(RATE >= 10, "Use a RATE of 10 or more.");
static_assert(uint32_t(CHANNELS) * RATE <= 8000, "Too fast for the converter. Lower RATE.");

const uint32_t BAUD = 500000;
const uint16_t ADC_TOP = (1U << ADC_BITS) - 1;
const uint8_t SERVOS = sizeof SERVO_PINS;
// The timer ticks at least 200 times a second, so a slow signal is sampled on only some ticks.
const uint8_t TICKS_PER_SAMPLE = (200 + RATE - 1) / RATE;
const uint16_t TICK_RATE = RATE * TICKS_PER_SAMPLE;

namespace board {

// Starts the watchdog, the USB port and the servos' timers. No servo gets a pulse yet.
void begin();
// Starts the timer that calls samples::add.
void startSampling(bool withBattery);
void feedWatchdog();
uint16_t batteryPinMillivolts();

// A timer repeats this pulse, in microseconds, whatever the rest of the sketch is doing.
void setPulse(uint8_t servo, uint16_t pulse);

void send(uint8_t value);
// Passes on what has been sent, and gives what has arrived to computer::hear.
void serveUsb();

uint8_t readMemory(uint16_t address);
// Writes as many of the bytes as it can without delaying a sample, and returns how many that was.
uint8_t writeMemory(uint16_t address, const uint8_t *bytes, uint8_t count);
void eraseMemory(uint16_t block);

#ifndef BOARD_AVR
// The 32-bit boards share these. Their timers call tick.
void prepareInputs(bool withBattery);
void tick();
#endif

}  // namespace board
