// The Uno, Nano and Mega. Timer 1 runs freely, and times both the samples and the servos' pulses.
#include "board.h"

#ifdef BOARD_AVR

#include <avr/eeprom.h>
#include <avr/wdt.h>
#include <util/atomic.h>

#include "computer.h"
#include "samples.h"

#ifndef USART_RX_vect
#define USART_RX_vect USART0_RX_vect
#define USART_UDRE_vect USART0_UDRE_vect
#endif

static_assert(F_CPU == 16000000, "The sketch needs a board that runs at 16 MHz.");
static const uint8_t COUNTS_PER_US = 2;

// ---- Sampling

static const uint16_t TICK_COUNTS = (1000000UL * COUNTS_PER_US + TICK_RATE / 2) / TICK_RATE;
static uint8_t inputs[CHANNELS + 1], converting;
static uint16_t values[CHANNELS];
static volatile uint16_t batteryValue;

static inline void convert() {
  ADMUX = _BV(REFS0) | inputs[converting];
  ADCSRA |= _BV(ADSC);
}

ISR(TIMER1_COMPB_vect) {
  OCR1B += TICK_COUNTS;
  converting = 0;
  convert();
}

ISR(ADC_vect) {
  if (converting == CHANNELS) {
    batteryValue = ADC;
    return;
  }
  values[converting++] = ADC;
  // Eight thousand conversions a second leave time for the battery only now and then.
  static uint8_t ticks;
  if (converting < CHANNELS || !(++ticks % 4)) convert();
  if (converting == CHANNELS) samples::add(values);
}

void board::startSampling(bool) {
  for (uint8_t i = 0; i <= CHANNELS; i++) {
    inputs[i] = (i < CHANNELS ? SENSOR_PINS[i] : BATTERY_PIN) - A0;
    DIDR0 |= _BV(inputs[i]);  // Digital input buffers add noise.
  }
  ADCSRA = _BV(ADEN) | _BV(ADIE) | _BV(ADPS2) | _BV(ADPS1);  // A conversion takes 52 us.
  ATOMIC_BLOCK(ATOMIC_FORCEON) {
    OCR1B = TCNT1 + TICK_COUNTS;
    TIFR1 = _BV(OCF1B);
    TIMSK1 |= _BV(OCIE1B);
  }
}

uint16_t board::batteryPinMillivolts() {
  uint16_t value;
  ATOMIC_BLOCK(ATOMIC_FORCEON) value = batteryValue;
  return value * 5000UL >> ADC_BITS;
}

// ---- Pulses. The servos take turns, so each has one every 20.5 ms.

static const uint16_t TURN_COUNTS = 2560 * COUNTS_PER_US;
// Another interrupt would delay an edge and make the servo buzz. So ours comes early, and waits.
static const uint8_t EARLY_COUNTS = 20 * COUNTS_PER_US;
static volatile uint16_t pulseCounts[SERVOS];

ISR(TIMER1_COMPA_vect) {
  static uint8_t servo, mask;
  static volatile uint8_t *port;
  static uint16_t width;  // It is 0 between pulses.
  bool rises = !width;
  if (rises) {
    servo = (servo + 1) % SERVOS;
    width = pulseCounts[servo];
    if (!width) {
      OCR1A += TURN_COUNTS;
      return;
    }
    port = portOutputRegister(digitalPinToPort(SERVO_PINS[servo]));
    mask = digitalPinToBitMask(SERVO_PINS[servo]);
  }
  uint8_t levels = rises ? *port | mask : *port & ~mask;
  uint16_t edge = OCR1A + EARLY_COUNTS;
  while (int16_t(TCNT1 - edge) < 0) {}
  *port = levels;
  OCR1A += rises ? width : TURN_COUNTS - width;
  if (!rises) width = 0;
}

void board::setPulse(uint8_t servo, uint16_t pulse) {
  ATOMIC_BLOCK(ATOMIC_FORCEON) pulseCounts[servo] = pulse * COUNTS_PER_US;
}

// ---- The serial port. Arduino's own Serial would take a tenth of an Uno's memory.

static volatile uint8_t outgoing[32], queued, sent;

ISR(USART_RX_vect) { computer::hear(UDR0); }

ISR(USART_UDRE_vect) {
  if (sent != queued) UDR0 = outgoing[sent++ % sizeof outgoing];
  if (sent == queued) UCSR0B &= ~_BV(UDRIE0);
}

void board::send(uint8_t value) {
  while (uint8_t(queued - sent) == sizeof outgoing) {}
  outgoing[queued % sizeof outgoing] = value;
  queued++;
  UCSR0B |= _BV(UDRIE0);
}

void board::serveUsb() {}

// ---- The EEPROM writes a byte by itself, in 3.4 ms.

uint8_t board::readMemory(uint16_t address) {
  return eeprom_read_byte(reinterpret_cast<uint8_t *>(address));
}

uint8_t board::writeMemory(uint16_t address, const uint8_t *bytes, uint8_t) {
  if (!eeprom_is_ready()) return 0;
  eeprom_update_byte(reinterpret_cast<uint8_t *>(address), *bytes);
  return 1;
}

void board::eraseMemory(uint16_t) {}

// ---- Starting

void board::feedWatchdog() { wdt_reset(); }

void board::begin() {
  // After it has restarted the chip, the watchdog goes on with its shortest time.
  MCUSR = 0;
  wdt_disable();
  wdt_enable(WDTO_500MS);
  UCSR0A = 0;
  UBRR0 = F_CPU / 16 / BAUD - 1;
  UCSR0C = _BV(UCSZ01) | _BV(UCSZ00);
  UCSR0B = _BV(RXEN0) | _BV(TXEN0) | _BV(RXCIE0);
  for (uint8_t pin : SERVO_PINS) pinMode(pin, OUTPUT);
  TCCR1B = 0;
  TCCR1A = 0;
  TCCR1B = _BV(CS11);
  OCR1A = TCNT1 + TURN_COUNTS;
  TIFR1 = _BV(OCF1A);
  TIMSK1 = _BV(OCIE1A);
}

#endif
