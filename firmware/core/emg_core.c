// Feeding windows to the step, through failing electrodes. It mirrors control/core.py.
#include "emg_parts.h"

void emg_start(emg_core *core, const EMG_ROM emg_plan *plan, const EMG_ROM emg_model *spares,
               uint8_t spare_count) {
  memset(core, 0, sizeof *core);
  core->plan = plan;
  core->spares = spares;
  core->spare_count = spare_count;
  core->modes = (emg_modes){.asleep = plan->starts_asleep, .chosen = EMG_NOBODY};
  core->followed_grip = EMG_NOBODY;
  core->listener.apart = plan->triggers.pause;
  // A hand that is found closed is holding something, and the arm may be doing anything.
  core->policy.doubt = plan->relax;
  emg_one_site_begin(core);
  emg_mark_gap(core);
}

void emg_mark_gap(emg_core *core) {
  emg_signal_restart(&core->signal);
  core->after_gap = true;
}

// Returns the model for the electrodes that are good, or NULL if the hand must hold.
static const EMG_ROM emg_model *model_for(emg_core *core, emg_channels bad) {
  if (bad != core->bad) {
    core->bad = bad;
    // A new fault needs a moment to show its extent. One that is there from the start does not.
    core->settling = bad && !core->after_gap ? core->plan->settling : 0;
    core->policy.doubt = core->plan->relax;
  }
  if (!bad) return &core->plan->model;
  if (core->settling) {
    core->settling--;
    return NULL;
  }
#if !EMG_SITES
  for (int index = 0; index < core->spare_count; index++) {
    if (core->spares[index].without == bad) return &core->spares[index];
  }
#endif
  return NULL;
}

bool emg_push(emg_core *core, const emg_sample *sample, const emg_hand *hand, emg_reason halt,
              emg_decision *decision) {
  if (!emg_signal_push(core, sample)) return false;
  const EMG_ROM emg_model *model = model_for(core, core->frame.bad);
#if !EMG_SITES
  if (model) emg_compute_features(core, core->frame.bad | core->plan->recipe.unused);
#endif
  if (core->after_gap) emg_interrupt(core);
  core->after_gap = false;
  emg_step(core, model, hand ? hand->held : core->followed_grip, halt, decision);
  return true;
}
