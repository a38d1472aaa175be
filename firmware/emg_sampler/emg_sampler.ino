// Samples EMG sensors on A0, A1, ... at an exact rate, for the `serial` source.
// For an Uno, Nano, Mega, Leonardo, Uno R4, ESP32 or Pico. docs/hardware.md describes the frame.

#include <Arduino.h>

const uint8_t CHANNELS = 2;
const uint16_t RATE = 2000;  // samples a second, on each channel
const uint32_t BAUD = 500000;

// ---- The board. With USE_TIMER the chip's own timer starts each sample; otherwise micros() does.

#if defined(PORTABLE_ADC_BITS)
const uint8_t ADC_BITS = PORTABLE_ADC_BITS, PINS[] = {A0, A1, A2, A3};
#elif defined(__AVR_ATmega328P__) || defined(__AVR_ATmega328__) || defined(__AVR_ATmega168__) || \
    defined(__AVR_ATmega2560__) || defined(__AVR_ATmega1280__) || defined(__AVR_ATmega32U4__)
#define USE_TIMER
const uint8_t ADC_BITS = 10, PINS[] = {A0, A1, A2, A3, A4, A5};
#elif defined(ARDUINO_UNOR4_MINIMA) || defined(ARDUINO_UNOR4_WIFI)
const uint8_t ADC_BITS = 14, PINS[] = {A0, A1, A2, A3, A4, A5};
#elif defined(ARDUINO_ARCH_RP2040)
const uint8_t ADC_BITS = 12, PINS[] = {A0, A1, A2};
#elif defined(ARDUINO_ARCH_ESP32) && (defined(CONFIG_IDF_TARGET_ESP32) || !defined(CONFIG_IDF_TARGET))
const uint8_t ADC_BITS = 12, PINS[] = {36, 39, 34, 35, 32, 33};  // it has no A1 or A2
#elif defined(CONFIG_IDF_TARGET_ESP32S3)  // those with one core pause every two seconds
const uint8_t ADC_BITS = 12, PINS[] = {A0, A1, A2, A3};
#else
#error "Unknown board. Choose an Uno, Nano, Mega, Leonardo, Uno R4, ESP32 or Pico. To try this one, put #define PORTABLE_ADC_BITS 10 at the top, with its converter's bits."
#endif

static_assert(CHANNELS >= 1 && CHANNELS <= sizeof PINS, "Too few analog inputs. Lower CHANNELS.");
static_assert(uint32_t(CHANNELS) * RATE <= 8000, "Too fast for the converter. Lower RATE.");

// ---- Frames

const uint8_t SAMPLES_PER_FRAME = 5, QUEUE_FRAMES = 4, HEADER_SIZE = 3;

struct __attribute__((packed)) Frame {
  uint8_t start, kind, size;
  uint16_t rate;
  uint16_t sequence;  // the number of the first sample
  uint8_t channels, bits;
  uint16_t values[SAMPLES_PER_FRAME][CHANNELS];
  uint8_t crc[2];
};
const uint8_t CHECKED_SIZE = sizeof(Frame) - 2;

static_assert(10UL * sizeof(Frame) * RATE / SAMPLES_PER_FRAME < BAUD, "Too slow a BAUD. Raise it.");

Frame queue[QUEUE_FRAMES];
volatile uint8_t filling = 0, sending = 0;
uint8_t sample = 0, channel = 0, sent = 0;
uint16_t sequence = 0, crc = 0;

void store(uint16_t value) {
  queue[filling].values[sample][channel] = value;
  if (++channel < CHANNELS) return;
  channel = 0;
  if (++sample < SAMPLES_PER_FRAME) return;
  sample = 0;
  queue[filling].sequence = sequence;
  sequence += SAMPLES_PER_FRAME;
  // With a full queue this frame is overwritten, and the host sees a gap in the sequence.
  uint8_t next = (filling + 1) % QUEUE_FRAMES;
  if (next != sending) filling = next;
}

// CRC-16/XMODEM, a byte at a time.
uint16_t addToCrc(uint16_t sum, uint8_t value) {
  uint8_t x = sum >> 8 ^ value;
  x ^= x >> 4;
  return sum << 8 ^ uint16_t(x) << 12 ^ uint16_t(x) << 5 ^ x;
}

// Sends up to this many more bytes of the oldest frame.
void sendBytes(uint8_t most) {
  if (sending == filling) return;
  Frame &frame = queue[sending];
  const uint8_t *bytes = reinterpret_cast<const uint8_t *>(&frame);
  uint8_t left = sizeof frame - sent, count = left < most ? left : most;
  for (uint8_t i = sent; i < sent + count && i < CHECKED_SIZE; i++) crc = addToCrc(crc, bytes[i]);
  frame.crc[0] = highByte(crc);
  frame.crc[1] = lowByte(crc);
  Serial.write(bytes + sent, count);
  sent += count;
  if (sent < sizeof frame) return;
  sent = crc = 0;
  sending = (sending + 1) % QUEUE_FRAMES;
}

// ---- Sampling

#ifdef USE_TIMER

const uint32_t TIMER_HZ = F_CPU / 8;
static_assert(RATE >= 200 && TIMER_HZ % RATE == 0, "Use a RATE such as 500, 1000 or 2000.");

uint8_t inputs[CHANNELS];

void startConversion() {
  ADMUX = _BV(REFS0) | inputs[channel];
  ADCSRA |= _BV(ADSC);
}

ISR(TIMER1_COMPA_vect) { startConversion(); }

ISR(ADC_vect) {
  store(ADC);
  if (channel) startConversion();
}

void startSampling() {
  for (uint8_t i = 0; i < CHANNELS; i++) {
    inputs[i] = PINS[i] - A0;
#ifdef analogPinToChannel
    inputs[i] = analogPinToChannel(inputs[i]);  // a Leonardo's A0 is the converter's input 7
#endif
    DIDR0 |= _BV(inputs[i]);  // digital input buffers add noise
  }
  ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1);  // 250 kHz: 52 us a conversion
#ifndef USBCON
  TIMSK0 = 0;  // the interrupt behind millis() would make sampling jitter, but USB needs it
#endif
  TCCR1A = 0;
  TCCR1B = 0;
  TCNT1 = 0;
  OCR1A = TIMER_HZ / RATE - 1;
  TCCR1B = _BV(WGM12) | _BV(CS11);
  TIMSK1 = _BV(OCIE1A);
}

// Never sleep here: that starts a conversion too, which would mix up the channels.
void serve() { sendBytes(sizeof(Frame)); }

#else

static_assert(RATE >= 200 && 1000000 % RATE == 0, "Use a RATE such as 500, 1000 or 2000.");
const uint32_t PERIOD_US = 1000000 / RATE;

uint32_t due = 0;

void startSampling() {
#if !defined(PORTABLE_ADC_BITS) || PORTABLE_ADC_BITS != 10
  analogReadResolution(ADC_BITS);
#endif
  for (uint8_t i = 0; i < CHANNELS; i++) analogRead(PINS[i]);  // the first one sets the pin up
  due = micros();
}

void serve() {
  int32_t late;
  do late = micros() - due;
  while (late < 0);
  if (uint32_t(late) >= PERIOD_US) {  // the host must see a gap, not samples from the wrong time
    uint32_t missed = late / PERIOD_US;
    sequence += sample + missed;
    sample = 0;
    due += missed * PERIOD_US;
  }
  due += PERIOD_US;
  for (uint8_t i = 0; i < CHANNELS; i++) store(analogRead(PINS[i]));
  // A little after each sample, because on some boards sending waits for the wire.
  sendBytes(sizeof(Frame) / SAMPLES_PER_FRAME + 1);
}

#endif

void setup() {
  Serial.begin(BAUD);
  for (Frame &frame : queue) {
    frame = Frame{0xA5, 'E', CHECKED_SIZE - HEADER_SIZE, RATE, 0, CHANNELS, ADC_BITS, {}, {}};
  }
  startSampling();
}

void loop() { serve(); }
