// The ESP32 and ESP32-S3, with version 3 of Espressif's core.
#include "board.h"

#ifdef BOARD_ESP32

#include <esp_partition.h>
#include <esp_timer.h>

#if ESP_ARDUINO_VERSION_MAJOR < 3
#error "Update the esp32 boards to version 3 in the Boards Manager."
#endif

static const uint8_t PULSE_BITS = 14;
static const uint32_t PERIOD_US = 20000;
// The memory is the start of the partition for files. Without one, no grip is remembered.
static const esp_partition_t *memory;

void board::begin() {
  enableLoopWDT();
  Serial.begin(BAUD);
  for (uint8_t pin : SERVO_PINS) ledcAttach(pin, 1000000 / PERIOD_US, PULSE_BITS);
  memory = esp_partition_find_first(ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_DATA_SPIFFS, nullptr);
}

// The core feeds it too, each time that loop returns.
void board::feedWatchdog() { feedLoopWDT(); }

void board::setPulse(uint8_t servo, uint16_t pulse) {
  ledcWrite(SERVO_PINS[servo], (uint32_t(pulse) << PULSE_BITS) / PERIOD_US);
}

// analogRead may not run in an interrupt here. This timer calls from a task on the other core.
void board::startSampling(bool withBattery) {
  prepareInputs(withBattery);
  esp_timer_create_args_t options = {};
  options.callback = [](void *) { tick(); };
  options.name = "samples";
  options.skip_unhandled_events = true;
  esp_timer_handle_t timer;
  esp_timer_create(&options, &timer);
  esp_timer_start_periodic(timer, (1000000 + TICK_RATE / 2) / TICK_RATE);
}

uint8_t board::readMemory(uint16_t address) {
  uint8_t value = 0xFF;
  if (memory) esp_partition_read(memory, address, &value, 1);
  return value;
}

uint8_t board::writeMemory(uint16_t address, const uint8_t *bytes, uint8_t count) {
  if (memory) esp_partition_write(memory, address, bytes, count);
  return count;
}

void board::eraseMemory(uint16_t block) {
  if (memory) esp_partition_erase_range(memory, block, MEMORY_BLOCK);
}

#endif
