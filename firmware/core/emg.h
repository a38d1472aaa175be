// The control core of emg_prosthesis, in C99. It uses no heap and no global state.
//
//   static emg_core core;
//   static emg_hand hand;
//   emg_start(&core, &emg_exported_plan, NULL, 0);
//   emg_hand_start(&hand, &emg_exported_hand, saved_pulses);
//
// Then, for each sample of all the channels:
//
//   emg_decision decision;
//   if (emg_push(&core, sample, &hand, EMG_NO_REASON, &decision)) {
//     emg_hand_act(&hand, &decision, EMG_TICK);
//     for (int servo = 0; servo < EMG_SERVOS; servo++) drive(servo, emg_hand_pulse(&hand, servo));
//   }
#ifndef EMG_H
#define EMG_H

#ifdef __cplusplus
extern "C" {
#endif

#include "emg_state.h"

extern const EMG_ROM emg_plan emg_exported_plan;
extern const EMG_ROM emg_hand_plan emg_exported_hand;
#if EMG_SPARES
// These models carry on when an electrode fails. They take flash only if they are used.
extern const EMG_ROM emg_model emg_exported_spares[EMG_SPARES];
#endif

// Prepares `core`. With no spares, any bad electrode holds the hand.
void emg_start(emg_core *core, const EMG_ROM emg_plan *plan, const EMG_ROM emg_model *spares,
               uint8_t spare_count);
// Takes one sample of each channel, and returns whether it has completed a decision.
// With no `hand`, it follows a virtual one. `halt` is EMG_STOPPED, EMG_RELEASING or EMG_NO_REASON.
bool emg_push(emg_core *core, const emg_sample *sample, const emg_hand *hand, emg_reason halt,
              emg_decision *decision);
// Says that the next sample does not follow on from the last.
void emg_mark_gap(emg_core *core);
// Returns the place of the chosen grip in the wearer's list, counted from 0.
uint8_t emg_grip_number(const emg_core *core);

// Prepares `hand` from each servo's last pulse, in microseconds. One that is not known has 0.
void emg_hand_start(emg_hand *hand, const EMG_ROM emg_hand_plan *plan, const uint16_t *pulses);
// Makes a decision's movements for this long, as far as the grip policy lets it.
void emg_hand_act(emg_hand *hand, const emg_decision *decision, float seconds);
// Opens the fingers slowly for this long, and returns whether they are open.
bool emg_hand_release(emg_hand *hand, float seconds);
// Gives a held grip its force back, as after a power cut. Nothing moves.
void emg_hand_restore(emg_hand *hand);
// Returns a servo's pulse in microseconds, or 0 while it is to get none.
uint16_t emg_hand_pulse(const emg_hand *hand, uint8_t servo);
// Returns the pin that a servo is on.
uint8_t emg_hand_pin(const emg_hand *hand, uint8_t servo);

#ifdef __cplusplus
}
#endif

#endif
