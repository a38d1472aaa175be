// The Raspberry Pi Pico, with Earle Philhower's core.
#include "board.h"

#ifdef BOARD_PICO

#include <hardware/clocks.h>
#include <hardware/flash.h>
#include <hardware/pwm.h>
#include <pico/time.h>

void board::begin() {
  rp2040.wdt_begin(1000);
  Serial.begin(BAUD);
  pwm_config config = pwm_get_default_config();
  pwm_config_set_clkdiv(&config, clock_get_hz(clk_sys) / 1e6f);
  pwm_config_set_wrap(&config, 20000 - 1);
  for (uint8_t pin : SERVO_PINS) {
    pwm_init(pwm_gpio_to_slice_num(pin), &config, true);
    gpio_set_function(pin, GPIO_FUNC_PWM);
  }
}

void board::feedWatchdog() { rp2040.wdt_reset(); }

void board::setPulse(uint8_t servo, uint16_t pulse) { pwm_set_gpio_level(SERVO_PINS[servo], pulse); }

static bool onTimer(repeating_timer_t *) {
  board::tick();
  return true;
}

void board::startSampling(bool withBattery) {
  static repeating_timer_t timer;
  prepareInputs(withBattery);
  // A negative time counts from one start to the next.
  add_repeating_timer_us(-(1000000 + TICK_RATE / 2) / TICK_RATE, onTimer, nullptr, &timer);
}

// ---- The memory is the end of the flash that is set aside for the sketch.

extern "C" uint8_t _FS_start;

static uint32_t flashOffset(uint16_t address) {
  return reinterpret_cast<uint32_t>(&_FS_start) - XIP_BASE - MEMORY_BYTES + address;
}

uint8_t board::readMemory(uint16_t address) {
  return *reinterpret_cast<const volatile uint8_t *>(XIP_BASE + flashOffset(address));
}

// A whole page must be written, but bytes of 0xFF leave what is there.
uint8_t board::writeMemory(uint16_t address, const uint8_t *bytes, uint8_t count) {
  uint8_t page[FLASH_PAGE_SIZE];
  memset(page, 0xFF, sizeof page);
  memcpy(page + address % sizeof page, bytes, count);
  noInterrupts();
  flash_range_program(flashOffset(address - address % sizeof page), page, sizeof page);
  interrupts();
  return count;
}

void board::eraseMemory(uint16_t block) {
  noInterrupts();
  flash_range_erase(flashOffset(block), MEMORY_BLOCK);
  interrupts();
}

#endif
