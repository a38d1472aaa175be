// Drives up to eight hobby servos on pins 2 to 9, for the `arduino` hand.
// For an Uno or a Nano (ATmega328P). The frames are described in docs/hardware.md.
//
// A pin gets no pulses until the host gives it a target. When the host goes silent, every servo
// stops where it is and keeps its pulses, so the hand neither closes further nor lets go.

#include <Arduino.h>
#include <avr/sleep.h>
#include <util/atomic.h>
#include <util/crc16.h>

const uint32_t BAUD = 115200;
const uint8_t FIRST_PIN = 2, SERVOS = 8;
const uint16_t MIN_PULSE_US = 500, MAX_PULSE_US = 2500;
const uint16_t SLOT_US = 2560;  // servos take turns, so each is pulsed every 20.5 ms
const uint8_t TICKS_PER_US = F_CPU / 8 / 1000000;
const uint8_t STEP_MS = 5, WATCHDOG_MS = 150, TORN_FRAME_MS = 20;

const uint8_t START = 0xA5, HEADER_SIZE = 3, CRC_SIZE = 2;

struct Target {
  uint8_t pin;
  uint16_t pulse;  // microseconds
  uint16_t speed;  // microseconds a second
};

struct Motion {
  int32_t position, target;  // nanoseconds, so that slow speeds are not rounded away
  uint16_t speed;
};

Motion motions[SERVOS];
volatile uint16_t pulses[SERVOS];  // 0: no pulses
uint8_t slot = 0;
uint8_t frame[HEADER_SIZE + SERVOS * sizeof(Target) + CRC_SIZE];
uint8_t received = 0;
uint32_t lastByte = 0, lastFrame = 0, lastStep = 0;

ISR(TIMER1_COMPA_vect) {
  slot = (slot + 1) % SERVOS;
  uint16_t pulse = pulses[slot];
  if (!pulse) return;
  digitalWrite(FIRST_PIN + slot, HIGH);
  OCR1B = pulse * TICKS_PER_US;
}

ISR(TIMER1_COMPB_vect) { digitalWrite(FIRST_PIN + slot, LOW); }

void publish(uint8_t servo) {
  uint16_t pulse = (motions[servo].position + 500) / 1000;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { pulses[servo] = pulse; }
}

uint16_t sendByte(uint16_t crc, uint8_t value) {
  Serial.write(value);
  return _crc_xmodem_update(crc, value);
}

void sendPulses() {
  uint16_t crc = sendByte(sendByte(sendByte(0, START), 'P'), sizeof pulses);
  for (uint16_t pulse : pulses) crc = sendByte(sendByte(crc, lowByte(pulse)), highByte(pulse));
  Serial.write(highByte(crc));
  Serial.write(lowByte(crc));
}

void aim(const Target &target) {
  uint8_t servo = target.pin - FIRST_PIN;
  if (servo >= SERVOS || target.pulse < MIN_PULSE_US || target.pulse > MAX_PULSE_US) return;
  Motion &motion = motions[servo];
  motion.target = target.pulse * 1000L;
  motion.speed = target.speed;
  if (motion.position) return;
  motion.position = motion.target;
  publish(servo);
}

bool headerIsPossible() {
  if (frame[0] != START) return false;
  if (received > 1 && frame[1] != 'T') return false;
  return received < 3 || (frame[2] <= SERVOS * sizeof(Target) && frame[2] % sizeof(Target) == 0);
}

void take(uint8_t value) {
  frame[received++] = value;
  while (received) {
    uint8_t used = 1;
    if (headerIsPossible()) {
      uint8_t size = HEADER_SIZE + frame[2] + CRC_SIZE;
      if (received < HEADER_SIZE || received < size) return;
      uint16_t crc = 0;
      for (uint8_t i = 0; i < size; i++) crc = _crc_xmodem_update(crc, frame[i]);
      if (crc == 0) {
        const Target *targets = reinterpret_cast<const Target *>(frame + HEADER_SIZE);
        for (uint8_t i = 0; i < frame[2] / sizeof(Target); i++) aim(targets[i]);
        if (frame[2]) lastFrame = millis();  // a mere question does not feed the watchdog
        sendPulses();
        used = size;
      }
    }
    received -= used;
    memmove(frame, frame + used, received);
  }
}

void step(bool hostIsSilent) {
  for (uint8_t servo = 0; servo < SERVOS; servo++) {
    Motion &motion = motions[servo];
    if (hostIsSilent) motion.target = motion.position;
    if (motion.target == motion.position) continue;
    int32_t reach = int32_t(motion.speed) * STEP_MS;
    motion.position += constrain(motion.target - motion.position, -reach, reach);
    publish(servo);
  }
}

void setup() {
  Serial.begin(BAUD);
  for (uint8_t servo = 0; servo < SERVOS; servo++) pinMode(FIRST_PIN + servo, OUTPUT);
  TCCR1A = 0;
  TCCR1B = 0;
  TCNT1 = 0;
  OCR1A = SLOT_US * TICKS_PER_US - 1;
  OCR1B = MIN_PULSE_US * TICKS_PER_US;
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
}

void loop() {
  uint32_t now = millis();
  if (Serial.available()) {
    if (now - lastByte > TORN_FRAME_MS) received = 0;
    lastByte = now;
    take(Serial.read());
  } else {
    sleep_mode();
  }
  if (now - lastStep >= STEP_MS) {
    lastStep += STEP_MS;
    step(millis() - lastFrame > WATCHDOG_MS);
  }
}
