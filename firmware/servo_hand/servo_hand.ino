// Drives up to eight hobby servos on pins 2 to 9, for the `arduino` hand.
// For an Uno, Nano, Mega, Leonardo, Uno R4, ESP32 or Pico. docs/hardware.md describes the frames.
//
// A pin gets no pulses until the host gives it a target. When the host goes silent, every servo
// stops where it is and keeps its pulses, so the hand neither closes further nor lets go.

#include <Arduino.h>

// With USE_TIMER the chip's own timer makes the pulses; otherwise micros() does.
#if defined(PORTABLE)
#elif defined(__AVR_ATmega328P__) || defined(__AVR_ATmega328__) || defined(__AVR_ATmega168__) || \
    defined(__AVR_ATmega2560__) || defined(__AVR_ATmega1280__) || defined(__AVR_ATmega32U4__)
#define USE_TIMER
#elif defined(ARDUINO_ARCH_ESP32) && (defined(CONFIG_IDF_TARGET_ESP32) || !defined(CONFIG_IDF_TARGET))
// Its pins 3 and 6 to 9 belong to USB and the flash memory. These stand in for 2 to 9.
#define SERVO_PINS 13, 18, 19, 21, 22, 23, 25, 26
#elif !defined(ARDUINO_UNOR4_MINIMA) && !defined(ARDUINO_UNOR4_WIFI) && !defined(ARDUINO_ARCH_RP2040) && \
    !defined(CONFIG_IDF_TARGET_ESP32S3)
#error "Unknown board. Choose an Uno, Nano, Mega, Leonardo, Uno R4, ESP32 or Pico. To try this one, check that its pins 2 to 9 are free, and put #define PORTABLE at the top."
#endif

#ifndef SERVO_PINS
#define SERVO_PINS 2, 3, 4, 5, 6, 7, 8, 9
#endif

const uint32_t BAUD = 115200;
const uint8_t FIRST_PIN = 2, SERVOS = 8, PINS[SERVOS] = {SERVO_PINS};
const uint16_t MIN_PULSE_US = 500, MAX_PULSE_US = 2500;
const uint16_t SLOT_US = 2560;  // servos take turns, so each is pulsed every 20.5 ms
const uint8_t STEP_MS = 5, WATCHDOG_MS = 150, TORN_FRAME_MS = 20;

const uint8_t START = 0xA5, HEADER_SIZE = 3, CRC_SIZE = 2;

struct __attribute__((packed)) Target {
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

// ---- Pulses

#ifdef USE_TIMER

const uint8_t TICKS_PER_US = F_CPU / 8 / 1000000;

ISR(TIMER1_COMPA_vect) {
  slot = (slot + 1) % SERVOS;
  uint16_t pulse = pulses[slot];
  if (!pulse) return;
  digitalWrite(PINS[slot], HIGH);
  OCR1B = pulse * TICKS_PER_US;
}

ISR(TIMER1_COMPB_vect) { digitalWrite(PINS[slot], LOW); }

void startPulses() {
  TCCR1A = 0;
  TCCR1B = 0;
  TCNT1 = 0;
  OCR1A = SLOT_US * TICKS_PER_US - 1;
  OCR1B = MIN_PULSE_US * TICKS_PER_US;
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TIMSK1 = _BV(OCIE1A) | _BV(OCIE1B);
}

void servePulses() {}

#else

uint32_t slotBegan = 0;

void startPulses() { slotBegan = micros(); }

// It waits out each pulse, so other work can delay a pulse but never lengthen one.
void servePulses() {
  if (micros() - slotBegan < SLOT_US) return;
  slot = (slot + 1) % SERVOS;
  uint16_t pulse = pulses[slot];
  slotBegan = micros();
  if (!pulse) return;
  digitalWrite(PINS[slot], HIGH);
  while (micros() - slotBegan < pulse) {}
  digitalWrite(PINS[slot], LOW);
}

#endif

void publish(uint8_t servo) {
  uint16_t pulse = (motions[servo].position + 500) / 1000;
  noInterrupts();
  pulses[servo] = pulse;
  interrupts();
}

// ---- Frames

// CRC-16/XMODEM.
uint16_t crcOf(const uint8_t *bytes, uint8_t count) {
  uint16_t sum = 0;
  while (count--) {
    uint8_t x = sum >> 8 ^ *bytes++;
    x ^= x >> 4;
    sum = sum << 8 ^ uint16_t(x) << 12 ^ uint16_t(x) << 5 ^ x;
  }
  return sum;
}

void sendPulses() {
  uint8_t reply[HEADER_SIZE + sizeof pulses + CRC_SIZE] = {START, 'P', sizeof pulses};
  uint8_t size = HEADER_SIZE;
  for (uint16_t pulse : pulses) {
    reply[size++] = lowByte(pulse);
    reply[size++] = highByte(pulse);
  }
  uint16_t crc = crcOf(reply, size);
  reply[size++] = highByte(crc);
  reply[size++] = lowByte(crc);
  Serial.write(reply, size);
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
      if (crcOf(frame, size) == 0) {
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

// ---- Motion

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
  for (uint8_t pin : PINS) pinMode(pin, OUTPUT);
  startPulses();
}

void loop() {
  servePulses();
  uint32_t now = millis();
  for (uint8_t i = 0; i < sizeof frame && Serial.available(); i++) {
    if (now - lastByte > TORN_FRAME_MS) received = 0;
    lastByte = now;
    take(Serial.read());
  }
  if (now - lastStep >= STEP_MS) {
    // After a stall it carries on at its speed, and does not catch up.
    lastStep = now - lastStep < 4 * STEP_MS ? lastStep + STEP_MS : now;
    step(millis() - lastFrame > WATCHDOG_MS);
  }
}
