// Samples EMG sensors on A0, A1, ... at an exact rate, for the `serial` source.
// For an Uno or a Nano (ATmega328P). The frame is described in docs/hardware.md.

#include <Arduino.h>
#include <avr/sleep.h>
#include <util/crc16.h>

const uint8_t CHANNELS = 2;
const uint16_t RATE = 2000;  // samples a second, on each channel
const uint32_t BAUD = 500000;

const uint8_t SAMPLES_PER_FRAME = 5;
const uint8_t ADC_BITS = 10;
const uint8_t QUEUE_FRAMES = 4;
const uint32_t TIMER_HZ = F_CPU / 8;

static_assert(CHANNELS >= 1 && CHANNELS <= 6, "An Uno has six analog inputs.");
static_assert(uint32_t(CHANNELS) * RATE <= 8000, "Too fast for the converter. Lower RATE.");
static_assert(RATE >= 200 && TIMER_HZ % RATE == 0, "Use a RATE such as 500, 1000 or 2000.");

struct Payload {
  uint16_t rate;
  uint16_t sequence;  // the number of the first sample
  uint8_t channels;
  uint8_t bits;
  uint16_t values[SAMPLES_PER_FRAME][CHANNELS];
};

Payload queue[QUEUE_FRAMES];
volatile uint8_t filling = 0, sending = 0;
uint8_t sample = 0, channel = 0;
uint16_t sequence = 0;

void startConversion() {
  ADMUX = _BV(REFS0) | channel;
  ADCSRA |= _BV(ADSC);
}

ISR(TIMER1_COMPA_vect) { startConversion(); }

ISR(ADC_vect) {
  queue[filling].values[sample][channel] = ADC;
  if (++channel < CHANNELS) {
    startConversion();
    return;
  }
  channel = 0;
  if (++sample < SAMPLES_PER_FRAME) return;
  sample = 0;
  queue[filling].sequence = sequence;
  sequence += SAMPLES_PER_FRAME;
  // With a full queue this frame is overwritten, and the host sees a gap in the sequence.
  uint8_t next = (filling + 1) % QUEUE_FRAMES;
  if (next != sending) filling = next;
}

uint16_t sendByte(uint16_t crc, uint8_t value) {
  Serial.write(value);
  return _crc_xmodem_update(crc, value);
}

void sendFrame(Payload &payload) {
  payload.rate = RATE;
  payload.channels = CHANNELS;
  payload.bits = ADC_BITS;
  uint16_t crc = sendByte(sendByte(sendByte(0, 0xA5), 'E'), sizeof payload);
  const uint8_t *bytes = reinterpret_cast<const uint8_t *>(&payload);
  for (uint8_t i = 0; i < sizeof payload; i++) crc = sendByte(crc, bytes[i]);
  Serial.write(highByte(crc));
  Serial.write(lowByte(crc));
}

void setup() {
  Serial.begin(BAUD);
  DIDR0 = _BV(CHANNELS) - 1;  // digital input buffers add noise
  ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1);  // 250 kHz: 52 us a conversion
  TIMSK0 = 0;  // the interrupt behind millis() would make sampling jitter
  TCCR1A = 0;
  TCCR1B = 0;
  TCNT1 = 0;
  OCR1A = TIMER_HZ / RATE - 1;
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TIMSK1 = _BV(OCIE1A);
}

void loop() {
  if (sending == filling) {
    sleep_mode();
    return;
  }
  sendFrame(queue[sending]);
  sending = (sending + 1) % QUEUE_FRAMES;
}
