// What you may change to suit your build, as docs/one-board.md shows. A later export keeps this file.
#pragma once

#include <Arduino.h>

// Below this the hand holds still. It suits two lithium cells, and 0 turns the check off.
const uint16_t LOW_BATTERY_MILLIVOLTS = 6600;
// The battery has this many times the voltage of its pin, behind resistors of 10 and 1 kilohm.
const uint8_t BATTERY_DIVIDER = 11;
// Holding the button for this long opens the hand.
const uint16_t LONG_PRESS_MS = 1500;

// The servo pins stand for the ids 2 to 9 of the hand file.
#if defined(CONFIG_IDF_TARGET_ESP32S3)
const uint8_t SENSOR_PINS[] = {1, 2, 3, 4, 5, 6, 7, 8}, BATTERY_PIN = 9;
const uint8_t SERVO_PINS[] = {11, 12, 13, 14, 15, 16, 17, 18}, BUTTON_PIN = 21, LED_PIN = 10;
#elif defined(CONFIG_IDF_TARGET_ESP32)
const uint8_t SENSOR_PINS[] = {36, 39, 34, 35, 32}, BATTERY_PIN = 33;
const uint8_t SERVO_PINS[] = {13, 18, 19, 21, 22, 23, 25, 26}, BUTTON_PIN = 27, LED_PIN = 2;
#elif defined(ARDUINO_ARCH_RP2040)
// A third sensor takes the battery's pin, and the battery is then not checked.
const uint8_t SENSOR_PINS[] = {A0, A1, A2}, BATTERY_PIN = A2;
const uint8_t SERVO_PINS[] = {2, 3, 4, 5, 6, 7, 8, 9}, BUTTON_PIN = 12, LED_PIN = 13;
#else
const uint8_t SENSOR_PINS[] = {A0, A1, A2, A3, A4}, BATTERY_PIN = A5;
const uint8_t SERVO_PINS[] = {2, 3, 4, 5, 6, 7, 8, 9}, BUTTON_PIN = 12, LED_PIN = 13;
#endif
