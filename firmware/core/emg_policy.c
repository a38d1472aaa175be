// The one answer to "may these fingers open or change now?". It mirrors control/grip/.
#include "emg_parts.h"

// At full speed, the virtual hand's fingers go from open to a fist in this many seconds.
#define TRAVEL_SECONDS 0.66f

// A change of the electrodes sows doubt, and relaxing ends it.
void emg_policy_watch(emg_core *core, bool holding, bool relaxed) {
  emg_policy *policy = &core->policy;
  if (!holding && !policy->released) policy->doubt = 0;
  else if (policy->doubt && !relaxed) policy->doubt = core->plan->relax;
  else if (policy->doubt > 1) policy->doubt--;
  else *policy = (emg_policy){0, false};
}

bool emg_policy_allows(const emg_policy *policy, emg_move move, bool holding, bool may_be_pulse,
                       bool under_way) {
  if (move == EMG_LEAVES) return true;
  // A fist that outlasts a release must not shut the hand again.
  if (move == EMG_CLOSES) return !policy->released;
  return !may_be_pulse && !(holding && policy->doubt && !under_way);
}

emg_move emg_move_of(const EMG_ROM emg_plan *plan, emg_name pose, emg_name held) {
  if (plan->meanings[pose].is_wrist) return EMG_LEAVES;
  if (pose == plan->open) return EMG_OPENS;
  return held == EMG_NOBODY || held == pose ? EMG_CLOSES : EMG_CHANGES;
}

void emg_follow(emg_core *core, const emg_decision *decision) {
  for (int index = 0; index < decision->count; index++) {
    const emg_movement *movement = &decision->movements[index];
    emg_move move = emg_move_of(core->plan, movement->pose, core->followed_grip);
    if (move != EMG_OPENS && move != EMG_CLOSES) continue;
    float travel = movement->speed * core->plan->tick / TRAVEL_SECONDS;
    float closure = core->followed_closure + (move == EMG_OPENS ? -travel : travel);
    core->followed_closure = closure = emg_within(closure, 0, 1);
    if (closure < EMG_OPENED) core->followed_grip = EMG_NOBODY;
    else if (closure >= EMG_COMMITTED && move == EMG_CLOSES) core->followed_grip = movement->pose;
  }
}
