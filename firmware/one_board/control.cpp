#include "control.h"

#if HAS_PLAN

#include "servos.h"
#include "src/emg.h"

static_assert(CHANNELS == EMG_CHANNELS, "CHANNELS must be the model's. Export again.");
static const uint8_t RELEASE_STEP_MS = 20;

static emg_core core;
static emg_hand hand;
static bool fault;

static uint8_t numberOf(uint8_t servo) { return emg_hand_pin(&hand, servo) - FIRST_SERVO_ID; }

static void driveServos() {
  for (uint8_t servo = 0; servo < EMG_SERVOS; servo++) {
    servos::drive(numberOf(servo), emg_hand_pulse(&hand, servo));
  }
}

void control::begin() {
#if EMG_SPARES
  emg_start(&core, &emg_exported_plan, emg_exported_spares, EMG_SPARES);
#else
  emg_start(&core, &emg_exported_plan, NULL, 0);
#endif
  core.rail = ADC_TOP;
  // Only a hand that has been started can say which pins its servos are on.
  uint16_t pulses[EMG_SERVOS] = {};
  emg_hand_start(&hand, &emg_exported_hand, pulses);
  for (uint8_t servo = 0; servo < EMG_SERVOS; servo++) pulses[servo] = servos::place(numberOf(servo));
  emg_hand_start(&hand, &emg_exported_hand, pulses);
  if (hand.held != EMG_NOBODY) emg_hand_restore(&hand);
  driveServos();
}

void control::wake() {
  core.modes.asleep = false;
  core.modes.still = 0;
}

void control::push(const uint16_t *values, Mode mode) {
  emg_sample sample[CHANNELS];
  for (uint8_t i = 0; i < CHANNELS; i++) sample[i] = values[i];
  emg_reason halt = mode == Mode::RELEASING ? EMG_RELEASING : EMG_STOPPED;
  emg_decision decision;
  if (!emg_push(&core, sample, &hand, mode == Mode::ENABLED ? EMG_NO_REASON : halt, &decision)) return;
  fault = decision.reason == EMG_FAULT;
  if (mode != Mode::ENABLED) return;
  emg_hand_act(&hand, &decision, EMG_TICK);
  driveServos();
}

void control::markGap() {
  emg_mark_gap(&core);
  fault = true;
}

// It keeps its own time, because the hand must open even when no decisions come.
bool control::release(uint16_t now) {
  static uint16_t steppedAt;
  if (uint16_t(now - steppedAt) < RELEASE_STEP_MS) return false;
  steppedAt = now;
  bool isOpen = emg_hand_release(&hand, RELEASE_STEP_MS / 1000.0f);
  driveServos();
  return isOpen;
}

bool control::isInStandby() { return core.modes.asleep; }
bool control::hasFault() { return fault; }
uint8_t control::gripNumber() { return emg_grip_number(&core); }

#else

// Before the first export, the board is only a computer's sensor and hand.
void control::begin() {}
void control::wake() {}
void control::push(const uint16_t *, Mode) {}
void control::markGap() {}
bool control::release(uint16_t) { return true; }
bool control::isInStandby() { return false; }
bool control::hasFault() { return false; }
uint8_t control::gripNumber() { return 0; }

#endif
