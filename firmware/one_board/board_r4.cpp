// The Uno R4 Minima and WiFi. WDT and DataFlashBlockDevice come with their core.
#include "board.h"

#ifdef BOARD_R4

#include <DataFlashBlockDevice.h>
#include <FspTimer.h>
#include <WDT.h>

static const uint32_t COUNTS_PER_US = F_CPU / 16 / 1000000;
// Two pins share each timer, which Arduino's PwmOut would open twice.
static FspTimer pulseTimers[GPT_HOWMANY], sampleTimer;

static uint16_t outputOf(uint8_t pin) { return getPinCfgs(pin, PIN_CFG_REQ_PWM)[0]; }

void board::begin() {
  Serial.begin(BAUD);
  for (uint8_t pin : SERVO_PINS) {
    uint8_t channel = GET_CHANNEL(outputOf(pin));
    FspTimer &timer = pulseTimers[channel];
    if (!timer.is_opened()) {
      timer.begin(TIMER_MODE_PWM, GPT_TIMER, channel, 20000 * COUNTS_PER_US, 0, TIMER_SOURCE_DIV_16);
      timer.add_pwm_extended_cfg();
      timer.enable_pwm_channel(CHANNEL_A);
      timer.enable_pwm_channel(CHANNEL_B);
      timer.open();
      timer.start();
    }
    R_IOPORT_PinCfg(&g_ioport_ctrl, g_pin_cfg[pin].pin,
                    uint32_t(IOPORT_CFG_PERIPHERAL_PIN) | IOPORT_PERIPHERAL_GPT1);
  }
  DataFlashBlockDevice::getInstance().init();
  WDT.begin(1000);
}

void board::feedWatchdog() { WDT.refresh(); }

void board::setPulse(uint8_t servo, uint16_t pulse) {
  uint16_t output = outputOf(SERVO_PINS[servo]);
  pulseTimers[GET_CHANNEL(output)].set_duty_cycle(pulse * COUNTS_PER_US,
                                                  IS_PWM_ON_A(output) ? CHANNEL_A : CHANNEL_B);
}

static void onTimer(timer_callback_args_t *) { board::tick(); }

void board::startSampling(bool withBattery) {
  prepareInputs(withBattery);
  uint8_t type;
  int8_t channel = FspTimer::get_available_timer(type, true);
  sampleTimer.begin(TIMER_MODE_PERIODIC, type, channel, float(TICK_RATE), 50.0f, onTimer);
  // It ranks below the serial port, which would lose bytes during the conversions.
  sampleTimer.setup_overflow_irq(14);
  sampleTimer.open();
  sampleTimer.start();
}

// ---- The memory is the data flash. The core's EEPROM would erase a whole block for each change.

uint8_t board::readMemory(uint16_t address) {
  uint8_t value;
  DataFlashBlockDevice::getInstance().read(&value, address, 1);
  return value;
}

uint8_t board::writeMemory(uint16_t address, const uint8_t *bytes, uint8_t) {
  DataFlashBlockDevice::getInstance().program(bytes, address, 1);
  return 1;
}

void board::eraseMemory(uint16_t block) {
  DataFlashBlockDevice::getInstance().erase(block, MEMORY_BLOCK);
}

#endif
