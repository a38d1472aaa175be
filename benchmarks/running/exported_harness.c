// Plays samples.f32 to an exported core, and writes four numbers for each decision to
// decisions.u32. With ALONE it reads and writes nothing, and shows the size of the core.
#define _POSIX_C_SOURCE 199309L
#include <stdio.h>
#include <time.h>

#include "emg.h"

static emg_core core;
static emg_hand hand;
static const uint16_t NO_PULSES[EMG_SERVOS];

#ifdef ALONE

volatile float input;
volatile uint16_t output;

int main(void) {
  emg_start(&core, &emg_exported_plan, NULL, 0);
  emg_hand_start(&hand, &emg_exported_hand, NO_PULSES);
  for (;;) {
    float sample[EMG_CHANNELS];
    emg_decision decision;
    for (int channel = 0; channel < EMG_CHANNELS; channel++) sample[channel] = input;
    if (emg_push(&core, sample, &hand, EMG_NO_REASON, &decision)) emg_hand_act(&hand, &decision, EMG_TICK);
    if (output) emg_hand_release(&hand, EMG_TICK);
    output = emg_hand_pulse(&hand, 0);
  }
}

#else

#ifdef __arm__
// QEMU takes a nanosecond for each instruction, and the board's SysTick counts down at 25 MHz.
#define SYSTICK ((volatile uint32_t *)0xE000E010)
#define PAINT 0xA5A5A5A5u
extern uint32_t __stack[];
enum { STACK_WORDS = 1536 };

static void start_clock(void) {
  SYSTICK[1] = 0xFFFFFF;
  SYSTICK[0] = 5;
}

static uint32_t now(void) { return SYSTICK[2]; }
static uint32_t since(uint32_t then) { return ((then - now()) & 0xFFFFFF) * 40; }

static void paint_stack(void) {
  uint32_t *here = __builtin_frame_address(0);
  for (volatile uint32_t *word = __stack - STACK_WORDS; word < here - 32; word++) *word = PAINT;
}

static uint32_t deepest_stack(void) {
  uint32_t *word = __stack - STACK_WORDS;
  while (*word == PAINT) word++;
  return 4 * (uint32_t)(__stack - word);
}
#else
static void start_clock(void) {}

static uint32_t now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (uint32_t)(time.tv_sec * 1000000000 + time.tv_nsec);
}

static uint32_t since(uint32_t then) { return now() - then; }
static void paint_stack(void) {}
static uint32_t deepest_stack(void) { return 0; }
#endif

int main(void) {
  static float step[EMG_STEP][EMG_CHANNELS];
  FILE *in = fopen("samples.f32", "rb"), *out = fopen("decisions.u32", "wb");
  if (!in || !out) return 1;
#if WITH_SPARES && EMG_SPARES
  emg_start(&core, &emg_exported_plan, emg_exported_spares, EMG_SPARES);
#else
  emg_start(&core, &emg_exported_plan, NULL, 0);
#endif
  emg_hand_start(&hand, &emg_exported_hand, NO_PULSES);
  start_clock();
  paint_stack();
  while (fread(step, sizeof step, 1, in) == 1) {
    emg_decision decision;
    bool decided = false;
    uint32_t began = now();
    for (int at = 0; at < EMG_STEP; at++) {
      decided = emg_push(&core, step[at], NULL, EMG_NO_REASON, &decision);
    }
    if (!decided) continue;
    emg_hand_act(&hand, &decision, EMG_TICK);
    uint32_t cost = since(began), first = decision.count ? decision.movements[0].name : EMG_NOBODY;
    uint32_t row[] = {decision.gesture, first, cost, deepest_stack()};
    fwrite(row, sizeof row, 1, out);
  }
  return fclose(out);
}

#endif
