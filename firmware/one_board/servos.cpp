// The memory is a ring of records, one for each movement, so that all of it wears evenly.
// A record's first byte is written as its movement begins, and the rest once that has ended. If
// the power fails in between, the newest record is unsound, and the servos may be anywhere. That
// is safer than an older record, which could say "open" of a hand that has since taken a glass.
#include "servos.h"

#include "checksum.h"

struct __attribute__((packed)) Record {
  uint8_t lap;  // It counts the turns of the ring, and is never BLANK.
  uint16_t places[SERVOS];
  uint16_t checksum;
};

static const uint8_t BLANK = 0xFF, SLOT_BYTES = MEMORY_BLOCK ? 32 : sizeof(Record);
static const uint16_t SLOTS = MEMORY_BYTES / SLOT_BYTES, STILL_MS = 150;

static uint16_t places[SERVOS];
// This record is being written to this slot, and so many of its bytes are done.
static Record record;
static uint16_t slot;
static uint8_t written;
static bool unsaved, hasMoved;
static uint16_t movedAt;

static uint8_t *const recordBytes = reinterpret_cast<uint8_t *>(&record);

// It does not start from 0, or a memory full of zeros would pass.
static uint16_t recordChecksum() { return checksumOf(recordBytes, sizeof record - 2, 0xFFFF); }

static uint8_t lapOf(uint16_t index) { return board::readMemory(index * SLOT_BYTES); }

static uint16_t newestSlot() {
  uint16_t index = 0;
  while (index + 1 < SLOTS && lapOf(index) == BLANK) index++;
  while (index + 1 < SLOTS && lapOf(index + 1) == lapOf(index)) index++;
  return index;
}

// Flash is erased ahead, while the hand is still, because erasing can interrupt the sampling.
static void moveToNextSlot() {
  written = 0;
  if (++slot == SLOTS) {
    slot = 0;
    record.lap = record.lap >= BLANK - 1 ? 0 : record.lap + 1;
  }
  if (MEMORY_BLOCK && !(slot * SLOT_BYTES & (MEMORY_BLOCK - 1))) board::eraseMemory(slot * SLOT_BYTES);
}

// Another sketch may have left anything in the flash, which cannot be written over.
static void startAfresh() {
  for (uint16_t block = MEMORY_BLOCK; block < MEMORY_BYTES; block += MEMORY_BLOCK) {
    board::feedWatchdog();
    board::eraseMemory(block);
  }
  slot = SLOTS - 1;
}

void servos::begin() {
  slot = newestSlot();
  for (uint8_t i = 0; i < sizeof record; i++) recordBytes[i] = board::readMemory(slot * SLOT_BYTES + i);
  bool isSound = record.checksum == recordChecksum();
  for (uint8_t servo = 0; servo < SERVOS && isSound; servo++) {
    if (isPossible(record.places[servo])) places[servo] = record.places[servo];
  }
  if (MEMORY_BLOCK && !isSound) startAfresh();
  moveToNextSlot();
}

uint16_t servos::place(uint8_t servo) { return places[servo]; }

void servos::drive(uint8_t servo, uint16_t pulse) {
  if (servo >= SERVOS || !isPossible(pulse)) return;
  if (pulse != places[servo]) unsaved = hasMoved = true;
  places[servo] = pulse;
  board::setPulse(servo, pulse);
}

void servos::remember(uint16_t now) {
  if (hasMoved) movedAt = now;
  hasMoved = false;
  static bool isFilled;
  if (written == 1 && !isFilled && uint16_t(now - movedAt) >= STILL_MS) {
    memcpy(record.places, places, sizeof places);
    record.checksum = recordChecksum();
    isFilled = true;
    unsaved = false;
  }
  uint8_t due = isFilled ? sizeof record : unsaved;
  if (written < due) {
    written += board::writeMemory(slot * SLOT_BYTES + written, recordBytes + written, due - written);
  }
  if (written < sizeof record) return;
  isFilled = false;
  moveToNextSlot();
}
