// CRC-16/XMODEM guards both the frames and the remembered grip.
#pragma once

#include <stdint.h>

inline uint16_t addToChecksum(uint16_t sum, uint8_t value) {
  uint8_t x = sum >> 8 ^ value;
  x ^= x >> 4;
  return sum << 8 ^ uint16_t(x) << 12 ^ uint16_t(x) << 5 ^ x;
}

inline uint16_t checksumOf(const volatile uint8_t *bytes, uint8_t count, uint16_t sum = 0) {
  while (count--) sum = addToChecksum(sum, *bytes++);
  return sum;
}
