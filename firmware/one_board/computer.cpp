#include "computer.h"

#include "checksum.h"
#include "servos.h"

static const uint8_t START = 0xA5, HEADER_SIZE = 3, CHECKSUM_SIZE = 2;
static const uint8_t STEP_MS = 5, TORN_FRAME_MS = 20, ANNOUNCE_MS = 100, SILENT_MS = 150;
static const uint16_t GONE_MS = 1000;

// ---- Sending. To save memory, a frame goes out piece by piece as its samples come.

static const uint8_t SAMPLES_PER_FRAME = RATE >= 1000 ? 5 : (RATE + 199) / 200;
static uint16_t checksum, sampleNumber;
static uint8_t samplesInFrame;
static bool owesAnswer, owesAnnouncement;

static void put(uint8_t value) {
  checksum = addToChecksum(checksum, value);
  board::send(value);
}

static void putWord(uint16_t value) {
  put(lowByte(value));
  put(highByte(value));
}

static void beginFrame(uint8_t kind, uint8_t size) {
  checksum = 0;
  put(START);
  put(kind);
  put(size);
}

static void endFrame() {
  board::send(highByte(checksum));
  board::send(lowByte(checksum));
}

// An answer with no pulses in it tells a computer that this sensor is a hand as well.
static void answerBetweenFrames() {
  if (samplesInFrame) return;
  if (owesAnswer) {
    beginFrame('P', 2 * SERVOS);
    for (uint8_t servo = 0; servo < SERVOS; servo++) putWord(servos::place(servo));
    endFrame();
  }
  if (owesAnnouncement) {
    beginFrame('P', 0);
    endFrame();
  }
  owesAnswer = owesAnnouncement = false;
}

void computer::sendSample(const uint16_t *values) {
  if (!samplesInFrame) {
    beginFrame('E', 6 + 2 * CHANNELS * SAMPLES_PER_FRAME);
    putWord(RATE);
    putWord(sampleNumber);
    put(CHANNELS);
    put(ADC_BITS);
  }
  for (uint8_t i = 0; i < CHANNELS; i++) putWord(values[i]);
  sampleNumber++;
  if (++samplesInFrame < SAMPLES_PER_FRAME) return;
  samplesInFrame = 0;
  endFrame();
  answerBetweenFrames();
}

// The frame that was begun is left unfinished, and the computer drops it.
void computer::skipSamples(uint8_t count) {
  sampleNumber += count;
  samplesInFrame = 0;
}

// ---- Hearing. The computer waits for each answer, so there is room for just one request.

static const uint8_t TARGET_SIZE = 5;
static volatile uint8_t request[HEADER_SIZE + SERVOS * TARGET_SIZE + CHECKSUM_SIZE], received;

static inline bool isWhole(uint8_t count) {
  return count > HEADER_SIZE && count == HEADER_SIZE + request[2] + CHECKSUM_SIZE;
}

void computer::hear(uint8_t value) {
  uint8_t count = received;
  if (isWhole(count)) return;
  if ((count == 1 && value != 'T') || (count == 2 && value > SERVOS * TARGET_SIZE)) count = 0;
  if (count || value == START) request[count++] = value;
  received = count;
}

static void dropTornRequest(uint16_t now) {
  static uint8_t before;
  static uint16_t grewAt;
  uint8_t count = received;
  if (count != before || !count) grewAt = now;
  else if (uint16_t(now - grewAt) > TORN_FRAME_MS) received = count = 0;
  before = count;
}

// ---- Moving

struct Motion {
  uint16_t target, speed;  // The target is 0 while the servo is to stay where it is.
  uint8_t owed;            // This is the part of a microsecond that earlier steps left over.
};

static const uint8_t STEPS_A_SECOND = 1000 / STEP_MS;
static Motion motions[SERVOS];
static uint16_t heardAt, aimedAt;
static bool isHeard;

static void aim(const volatile uint8_t *target) {
  uint8_t servo = target[0] - FIRST_SERVO_ID;
  uint16_t pulse = target[1] | target[2] << 8;
  if (servo >= SERVOS || !servos::isPossible(pulse)) return;
  motions[servo].target = pulse;
  motions[servo].speed = target[3] | target[4] << 8;
  servos::drive(servo, servos::place(servo) ? servos::place(servo) : pulse);
}

static void takeRequest(uint16_t now, bool obeys) {
  uint8_t size = request[2];
  if (size % TARGET_SIZE || checksumOf(request, received)) return;
  isHeard = true;
  heardAt = now;
  if (!obeys) return;
  for (uint8_t at = 0; at < size; at += TARGET_SIZE) aim(request + HEADER_SIZE + at);
  if (size) aimedAt = now;  // A mere question does not keep the servos going.
  owesAnswer = true;
}

static void step(uint8_t servo) {
  Motion &motion = motions[servo];
  int16_t place = servos::place(servo), way = motion.target - place;
  if (!motion.target || !way) return;
  uint16_t owed = motion.owed + motion.speed % STEPS_A_SECOND;
  int16_t reach = motion.speed / STEPS_A_SECOND + owed / STEPS_A_SECOND;
  motion.owed = owed % STEPS_A_SECOND;
  servos::drive(servo, place + constrain(way, -reach, reach));
}

static void move(uint16_t now, bool obeys) {
  static uint16_t steppedAt;
  uint16_t waited = now - steppedAt;
  if (waited < STEP_MS) return;
  // After a stall it carries on at its speed, and does not catch up.
  steppedAt = waited < 4 * STEP_MS ? steppedAt + STEP_MS : now;
  bool stops = !obeys || uint16_t(now - aimedAt) > SILENT_MS;
  for (uint8_t servo = 0; servo < SERVOS; servo++) {
    if (stops) motions[servo].target = 0;
    step(servo);
  }
}

void computer::serve(uint16_t now, bool obeys) {
  if (isWhole(received)) {
    takeRequest(now, obeys);
    received = 0;
  }
  dropTornRequest(now);
  if (uint16_t(now - heardAt) > GONE_MS) isHeard = false;
  if (isHeard) move(now, obeys);
  static uint16_t announcedAt;
  if (uint16_t(now - announcedAt) >= ANNOUNCE_MS) {
    announcedAt = now;
    owesAnnouncement = true;
  }
  answerBetweenFrames();
}

bool computer::isThere() { return isHeard; }
