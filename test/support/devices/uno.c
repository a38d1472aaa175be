// An AVR Arduino under simavr. Usage: uno FIRMWARE.elf FD BOARD [SCRIPT EEPROM]
// Its serial port is the file descriptor FD, except on a Leonardo, whose USB has no host here.
// With no SCRIPT it is never faster than real time, and A0 carries 2500 mV and A1 1000 mV.
// With one, an Uno runs flat out and takes a `row` at each conversion of A0. After the last row,
// its power is cut, and the file EEPROM keeps what its EEPROM holds.
// It prints a line for each event, with simulated microseconds:
//   pulse TIME PIN WIDTH    sample TIME CHANNEL 0    heard TIME 0 0
//   led TIME 0 LEVEL        free TIME 0 BYTES (of RAM that was never touched)
#include <avr_adc.h>
#include <avr_eeprom.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_elf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

// From the boards' schematics: the converter's inputs for A0 and A1, and the ports of pins 2 to 9.
static const struct { const char *name, *chip, *ports; int inputs[2]; } BOARDS[] = {
    {"uno", "atmega328p", "D2D3D4D5D6D7B0B1", {0, 1}},
    {"mega", "atmega2560", "E4E5G5E3H3H4H5H6", {0, 1}},
    {"leonardo", "atmega32u4", "D1D0D4C6D7E6B4B5", {7, 6}},
};
enum { SMCR = 0x53, ADCSRA = 0x7A, ADEN = 0x80, ADSC = 0x40, ADIF = 0x10, SLEEP = 0x9588 };
enum { TIMSK1 = 0x6F, RAM_START = 0x100, PAINT = 0xC5, NOT_WIRED = 0xFFFF };

// These are the millivolts on A0, A1 and A5, and whether the button on pin 12 is down. `stalls`
// switches the timer's interrupts off, as a fault in the sketch might. `says` is a byte from a
// computer, unless it is NOT_WIRED.
static struct { uint16_t sensors[2], battery, pressed, stalls, says; } row;
static FILE *script;
static int has_ended;
static double row_taken;

static avr_t *avr;
static uint8_t output[256];
static int output_size, uart_full;
static double rose[10];

static double simulated(void) { return avr->cycle / 16.0; }

static double real(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1e6 + now.tv_nsec / 1e3;
}

static void on_output(avr_irq_t *irq, uint32_t byte, void *unused) {
  if (output_size < (int)sizeof output) output[output_size++] = byte;
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *full) { uart_full = full != NULL; }

static void on_pin(avr_irq_t *irq, uint32_t high, void *number) {
  long pin = (long)number;
  if (!high && rose[pin]) printf("pulse %.1f %ld %.1f\n", rose[pin], pin, simulated() - rose[pin]);
  if (!high || !rose[pin]) rose[pin] = high ? simulated() : 0;
}

static void on_led(avr_irq_t *irq, uint32_t high, void *unused) {
  printf("led %.1f 0 %d\n", simulated(), high & 1);
}

static avr_irq_t *uart(int irq) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), irq); }
static avr_irq_t *adc(int irq) { return avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, irq); }
static avr_irq_t *pin_of(char port, int bit) {
  return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), bit);
}

static void pull(char port, int bit, int high) {
  avr_ioport_external_t outside = {.name = port, .mask = 1 << bit, .value = high << bit};
  avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL(port), &outside);
  avr_raise_irq(pin_of(port, bit), high);
}

static void take_row(void) {
  has_ended = fread(&row, sizeof row, 1, script) != 1;
  row_taken = simulated();
  for (int input = 0; input < 2; input++) avr_raise_irq(adc(ADC_IRQ_ADC0 + input), row.sensors[input]);
  avr_raise_irq(adc(ADC_IRQ_ADC5), row.battery == NOT_WIRED ? 0 : row.battery);
  if (row.battery != NOT_WIRED) pull('C', 5, 0);
  pull('B', 4, !row.pressed);
  if (row.says != NOT_WIRED) avr_raise_irq(uart(UART_IRQ_INPUT), row.says);
  if (row.stalls) avr->data[TIMSK1] = 0;
}

static void copy_eeprom(const char *path, int saves) {
  uint8_t bytes[1024];
  avr_eeprom_desc_t eeprom = {.ee = bytes, .size = sizeof bytes};
  FILE *file = fopen(path, saves ? "wb" : "rb");
  if (!file) return;
  if (!saves && fread(bytes, sizeof bytes, 1, file) != 1) exit(2);
  avr_ioctl(avr, saves ? AVR_IOCTL_EEPROM_GET : AVR_IOCTL_EEPROM_SET, &eeprom);
  if (saves) fwrite(bytes, sizeof bytes, 1, file);
  fclose(file);
}

static void on_conversion(avr_irq_t *irq, uint32_t value, void *unused) {
  union { avr_adc_mux_t mux; uint32_t value; } event = {.value = value};
  printf("sample %.1f %d 0\n", simulated(), (int)event.mux.src);
  if (script && !event.mux.src) take_row();
}

// The chip starts a conversion on entering Idle sleep with its converter on. simavr does not.
static void start_conversion_on_sleep(void) {
  int opcode = avr->flash[avr->pc] | avr->flash[avr->pc + 1] << 8;
  int idle = avr->state == cpu_Running && opcode == SLEEP && avr->data[SMCR] == 1;
  if (!idle || (avr->data[ADCSRA] & (ADEN | ADSC)) != ADEN) return;
  avr_io_addr_t io = AVR_DATA_TO_IO(ADCSRA);
  avr->io[io].w.c(avr, ADCSRA, (avr->data[ADCSRA] | ADSC) & ~ADIF, avr->io[io].w.param);
}

static void no_sleep(avr_t *unused, avr_cycle_count_t cycles) {}

int main(int count, char **arguments) {
  static elf_firmware_t firmware;
  if ((count != 4 && count != 6) || elf_read_firmware(arguments[1], &firmware)) return 2;
  int port = atoi(arguments[2]);
  int board = 0;
  while (strcmp(BOARDS[board].name, arguments[3])) board++;
  int has_uart = board != 2;
  avr = avr_make_mcu_by_name(BOARDS[board].chip);
  avr_init(avr);
  firmware.frequency = 16000000;
  firmware.vcc = firmware.avcc = firmware.aref = 5000;
  avr_load_firmware(avr, &firmware);
  avr->sleep = no_sleep;
  if (has_uart) {
    uint32_t flags = 0;
    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
    avr_irq_register_notify(uart(UART_IRQ_OUTPUT), on_output, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XON), on_flow, NULL);
    avr_irq_register_notify(uart(UART_IRQ_OUT_XOFF), on_flow, avr);
  }
  avr_irq_register_notify(adc(ADC_IRQ_OUT_TRIGGER), on_conversion, NULL);
  avr_raise_irq(adc(ADC_IRQ_ADC0 + BOARDS[board].inputs[0]), 2500);
  avr_raise_irq(adc(ADC_IRQ_ADC0 + BOARDS[board].inputs[1]), 1000);
  for (long pin = 2; pin <= 9; pin++) {
    const char *name = BOARDS[board].ports + 2 * (pin - 2);
    avr_irq_register_notify(pin_of(name[0], name[1] - '0'), on_pin, (void *)pin);
  }
  int stack_limit = RAM_START + firmware.datasize + firmware.bsssize;
  if (count == 6) {
    if (!(script = fopen(arguments[4], "rb"))) return 2;
    avr->run_cycle_limit = 1000;  // Many instructions run in one call, up to the next event.
    take_row();
    rewind(script);
    copy_eeprom(arguments[5], 0);
    memset(avr->data + stack_limit, PAINT, avr->ramend + 1 - stack_limit);
    avr_irq_register_notify(pin_of('B', 5), on_led, NULL);
  }

  pid_t parent = getppid();
  for (double start = real(); getppid() == parent && !has_ended;) {
    for (avr_cycle_count_t end = avr->cycle + 16000; avr->cycle < end;) {
      start_conversion_on_sleep();
      int state = avr_run(avr);
      if (state == cpu_Done || state == cpu_Crashed) return 1;
    }
    if (output_size && write(port, output, output_size) < 0) printf("overflow 0 0 0\n");
    output_size = 0;
    if (script && simulated() > row_taken + 2e6) return 3;  // It has stopped sampling for good.
    if (script) continue;
    int heard = 0;
    for (uint8_t byte; has_uart && !uart_full && read(port, &byte, 1) == 1; heard = 1) {
      avr_raise_irq(uart(UART_IRQ_INPUT), byte);
    }
    if (heard) printf("heard %.1f 0 0\n", simulated());
    fflush(stdout);
    double ahead = simulated() - (real() - start);
    if (ahead > 0) usleep(ahead);
    else start -= ahead;  // time lost to a busy machine is not made up in a rush
  }
  if (!script) return 0;
  int untouched = 0;
  while (avr->data[stack_limit + untouched] == PAINT) untouched++;
  printf("free %.1f 0 %d\n", simulated(), untouched);
  copy_eeprom(arguments[5], 1);
  return 0;
}
