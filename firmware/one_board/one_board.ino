// The whole hand on one board: it samples the sensors, decides, and drives the servos.
// Over USB it is also a computer's sensor and hand, which is how it is calibrated.
// docs/one-board.md is the guide, and wiring.h has the pins and the battery's limit.

#include "computer.h"
#include "control.h"
#include "panel.h"
#include "samples.h"
#include "servos.h"

Mode mode = Mode::STOPPED;
// The button has stopped a computer, which is ignored until the next tap.
bool ignoresComputer = false;
bool batteryIsLow = false;

void changeMode(Mode next) {
  if (mode == Mode::COMPUTER) control::begin();  // The computer has moved the servos.
  mode = next;
}

// A press stops the hand as the button goes down. Only a tap on a stopped hand enables it.
void obeyButton(Press press) {
  static bool wasStopped;
  if (press == Press::DOWN) {
    wasStopped = mode == Mode::STOPPED;
    ignoresComputer = ignoresComputer || mode == Mode::COMPUTER;
    changeMode(Mode::STOPPED);
  } else if (press == Press::HELD) {
    changeMode(Mode::RELEASING);
  } else if (press == Press::TAPPED && wasStopped) {
    ignoresComputer = false;
    if (!HAS_PLAN || computer::isThere()) return;
    control::wake();
    changeMode(Mode::ENABLED);
  }
}

// A computer takes over by speaking to the hand. When it has gone, the hand is left stopped.
void serveComputer(uint16_t now) {
  bool obeys = !ignoresComputer && mode != Mode::RELEASING;
  computer::serve(now, obeys);
  bool drives = obeys && computer::isThere();
  if (drives != (mode == Mode::COMPUTER)) changeMode(drives ? Mode::COMPUTER : Mode::STOPPED);
}

// The watchdog is fed here, so that it restarts the board if the sampling stops too.
void takeSample() {
  if (uint8_t count = samples::takeLoss()) {
    computer::skipSamples(count);
    control::markGap();
  }
  uint16_t values[CHANNELS];
  if (!samples::take(values)) return;
  board::feedWatchdog();
  computer::sendSample(values);
  if (mode == Mode::COMPUTER) return;
  control::push(values, batteryIsLow && mode == Mode::ENABLED ? Mode::STOPPED : mode);
}

uint32_t pattern() {
  if (batteryIsLow) return light::LOW_BATTERY;
  if (mode == Mode::COMPUTER) return light::STEADY;
  if (control::hasFault()) return light::FAULT;
  if (mode != Mode::ENABLED) return light::STOPPED;
  return control::isInStandby() ? light::STANDBY : light::ofGrip(control::gripNumber());
}

void setup() {
  board::begin();
  servos::begin();
  control::begin();
  if (control::isInStandby()) mode = Mode::ENABLED;
  board::startSampling(panel::begin());
}

void loop() {
  takeSample();
  // All else is done every other millisecond, which leaves a small chip time for the samples.
  static uint16_t servedAt;
  uint16_t now = millis();
  if (uint16_t(now - servedAt) < 2) return;
  servedAt = now;
  board::serveUsb();
  serveComputer(now);
  obeyButton(panel::readButton(now));
  if (mode == Mode::RELEASING && control::release(now)) changeMode(Mode::STOPPED);
  batteryIsLow = panel::batteryIsLow(now);
  servos::remember(now);
  panel::show(pattern(), now);
}
