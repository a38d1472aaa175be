// The one-board sketch's memory of the servos, from one power-up to the next power cut.
// Usage: grip_memory FILE MILLISECONDS PULSE...
// FILE is the EEPROM or flash. It prints the first servo's remembered place, moves that servo to
// a PULSE every 300 ms, and prints `wore ADDRESS` for each write of an EEPROM or erase of a flash.
#include <stdio.h>
#include <stdlib.h>

#include "servos.h"

static uint8_t memory[MEMORY_BYTES];

void board::feedWatchdog() {}
void board::setPulse(uint8_t, uint16_t) {}

uint8_t board::readMemory(uint16_t address) { return memory[address]; }

// Writing to flash can only clear bits.
uint8_t board::writeMemory(uint16_t address, const uint8_t *bytes, uint8_t) {
  if (!MEMORY_BLOCK) printf("wore %d\n", address);
  memory[address] = MEMORY_BLOCK ? memory[address] & *bytes : *bytes;
  return 1;
}

void board::eraseMemory(uint16_t block) {
  printf("wore %d\n", block);
  memset(memory + block, 0xFF, MEMORY_BLOCK);
}

int main(int count, char **arguments) {
  FILE *file = fopen(arguments[1], "r+b");
  if (!file || fread(memory, sizeof memory, 1, file) != 1) return 2;
  servos::begin();
  printf("place %d\n", servos::place(0));
  for (int now = 0; now < atoi(arguments[2]); now += 2) {
    if (3 + now / 300 < count) servos::drive(0, atoi(arguments[3 + now / 300]));
    servos::remember(now);
  }
  rewind(file);
  return fwrite(memory, sizeof memory, 1, file) != 1;
}
