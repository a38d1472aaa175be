// What the files of the core call in each other.
#ifndef EMG_PARTS_H
#define EMG_PARTS_H

#include <string.h>

#include "emg.h"

#define EMG_BIT(place) (1u << (place))

// ---- The signal

void emg_signal_restart(emg_signal *signal);
bool emg_signal_push(emg_core *core, const emg_sample *sample);
emg_channels emg_check_electrodes(emg_signal *signal, const EMG_ROM emg_recipe *recipe,
                                  emg_sample rail);
#if !EMG_SITES
void emg_compute_features(emg_core *core, emg_channels dropped);
void emg_matrix_log(float matrix[EMG_CHANNELS][EMG_CHANNELS]);
void emg_anfis_score(const emg_anfis *anfis, const float *values, float *scores);
#endif
#if EMG_BANDS
void emg_band_powers(const emg_recipe *recipe, const float *window, emg_scratch *scratch,
                     float *powers);
#endif

// ---- Recognising and gating, by sites or by patterns

void emg_weigh(const EMG_ROM emg_model *model, const emg_frame *frame, emg_evidence *evidence);
void emg_gates_interrupt(emg_gates *gates);
// Fills in the movements that may go on, and why another may not.
void emg_judge(emg_core *core, const EMG_ROM emg_model *model, const emg_evidence *evidence,
               bool holding, emg_decision *decision);
bool emg_resembles(const EMG_ROM emg_model *model, const emg_evidence *evidence, emg_name gesture);

#if !EMG_SITES
// This is what one window shows of one movement.
typedef struct {
  float effort, recent_effort, confidence, rival, distance, recent_distance, bout;
} emg_sight;

void emg_activity_note(emg_activity *activity, float effort, bool moved, bool resting);
void emg_attempt_extend(emg_attempt *attempt, uint32_t count, const emg_sight *sight,
                        const emg_activity *activity);
float emg_start_odds(const emg_start_test *test, const emg_attempt *attempt, const emg_sight *sight,
                     float rest_effort);

// Returns the share of an average with this time constant that is left after one decision.
static inline float emg_fading(float seconds) { return expf(-EMG_TICK / seconds); }
#endif

static inline float emg_effort_share(float effort, float least, float full) {
  return emg_within((effort - least) / emg_max(full - least, 1e-6f), 0, 1);
}

static inline void emg_allow(emg_decision *decision, emg_name part, float share) {
  decision->movements[decision->count++] = (emg_movement){part, part, share};
}

// ---- Triggers and modes

void emg_pulses_start(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm);
// Returns the number of pulses in the row that this window ends, or 0.
uint8_t emg_pulses_hear(emg_pulses *counter, const EMG_ROM emg_rhythm *rhythm,
                        const EMG_ROM emg_triggers *table, float effort, bool chosen);
void emg_listen(emg_core *core, const EMG_ROM emg_model *model, const emg_evidence *evidence,
                bool holding, emg_decision *decision);
bool emg_may_be_pulse(const emg_core *core, emg_name gesture, bool holding);
emg_name emg_pose_in_mode(const emg_core *core, emg_name pose);
void emg_modes_wait(emg_core *core, bool moving, bool holding);

void emg_one_site_begin(emg_core *core);
void emg_one_site_steer(emg_core *core, float effort, bool resting, emg_decision *decision);
void emg_one_site_moved(emg_core *core);

// ---- The grip policy

typedef enum { EMG_LEAVES, EMG_CLOSES, EMG_OPENS, EMG_CHANGES } emg_move;

// These are shares of the way from open to a grip: that put it in use, and that count as opened.
#define EMG_COMMITTED 0.25f
#define EMG_OPENED 0.2f

void emg_policy_watch(emg_core *core, bool holding, bool relaxed);
bool emg_policy_allows(const emg_policy *policy, emg_move move, bool holding, bool may_be_pulse,
                       bool under_way);
emg_move emg_move_of(const EMG_ROM emg_plan *plan, emg_name pose, emg_name held);
void emg_follow(emg_core *core, const emg_decision *decision);

// ---- The step

void emg_interrupt(emg_core *core);
// With no `model`, the window could not be recognised.
void emg_step(emg_core *core, const EMG_ROM emg_model *model, emg_name held, emg_reason halt,
              emg_decision *decision);

#endif
