// Finding triggers, and the modes that they switch. It mirrors control/decisions/triggers/.
#include "emg_parts.h"

typedef const EMG_ROM emg_trigger *trigger_pointer;

static emg_name chosen_grip(const emg_core *core) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  if (core->modes.chosen != EMG_NOBODY) return core->modes.chosen;
  return table->grip_count ? table->grips[0] : core->plan->close;
}

// A grip that is not in the list comes after its end.
uint8_t emg_grip_number(const emg_core *core) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  uint8_t number = 0;
  while (number < table->grip_count && table->grips[number] != chosen_grip(core)) number++;
  return number;
}

emg_name emg_pose_in_mode(const emg_core *core, emg_name pose) {
  const EMG_ROM emg_plan *plan = core->plan;
  if (pose == plan->close) return core->modes.wrist ? plan->pronation : chosen_grip(core);
  return core->modes.wrist && pose == plan->open ? plan->supination : pose;
}

// In standby, only waking counts.
static void switch_modes(emg_core *core, trigger_pointer trigger) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  emg_modes *modes = &core->modes;
  modes->still = 0;
  if (trigger->effect == EMG_STANDBY) {
    modes->asleep = !modes->asleep;
  } else if (modes->asleep) {
    return;
  } else if (trigger->effect == EMG_WRIST) {
    modes->wrist = !modes->wrist;
  } else if (trigger->effect == EMG_NAMED_GRIP) {
    modes->chosen = trigger->grip;
    modes->wrist = false;
  } else if (table->grip_count) {
    int following = emg_grip_number(core) + 1;
    modes->chosen = table->grips[following < table->grip_count ? following : 0];
    modes->wrist = false;
  }
}

void emg_modes_wait(emg_core *core, bool moving, bool holding) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  emg_modes *modes = &core->modes;
  modes->still = moving ? 0 : modes->still + 1;
  float seconds = (float)modes->still * core->plan->tick;
  if (table->return_after > 0 && seconds >= table->return_after && !holding) {
    modes->chosen = EMG_NOBODY;
    modes->wrist = false;
  }
  if (table->standby_after > 0 && seconds >= table->standby_after) modes->asleep = true;
}

static bool is_going(const emg_decision *decision, emg_name gesture) {
  for (int index = 0; index < decision->count; index++) {
    if (decision->movements[index].name == gesture) return true;
  }
  return false;
}

static trigger_pointer hear_pulses(emg_core *core, const EMG_ROM emg_model *model,
                                   const emg_evidence *evidence, const emg_decision *decision) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  trigger_pointer heard = NULL;
  for (int row = 0; row < table->rhythm_count; row++) {
    emg_name gesture = table->rhythms[row].gesture;
    bool chosen = decision->gesture == gesture && decision->reason != EMG_IGNORED &&
                  (!table->rhythms[row].unhurried || emg_resembles(model, evidence, gesture));
    uint8_t pulses = emg_pulses_hear(&core->listener.counters[row], &table->rhythms[row], table,
                                     evidence->recent_efforts[gesture], chosen);
    for (int index = 0; index < table->count && pulses >= 2 && !heard; index++) {
      trigger_pointer trigger = &table->triggers[index];
      bool fits = trigger->kind == (pulses == 2 ? EMG_DOUBLE_PULSE : EMG_TRIPLE_PULSE);
      if (fits && trigger->gesture == gesture) heard = trigger;
    }
  }
  return heard;
}

void emg_listen(emg_core *core, const EMG_ROM emg_model *model, const emg_evidence *evidence,
                bool holding, emg_decision *decision) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  emg_listener *listener = &core->listener;
  trigger_pointer heard = hear_pulses(core, model, evidence, decision);
  bool co_contracts = false;
  for (int index = 0; index < table->count; index++) {
    trigger_pointer trigger = &table->triggers[index];
    bool going = is_going(decision, trigger->gesture);
    // A stutter of the gates is not the end of a contraction.
    bool is_over = !going && (decision->gesture == core->plan->rest || decision->count);
    if (trigger->kind == EMG_HOLD_OPEN) {
      listener->held = holding || is_over ? 0 : emg_add(listener->held, going);
      if (going && listener->held == table->hold) heard = trigger;
    } else if (trigger->kind == EMG_CO_CONTRACTION) {
      if (going && listener->apart >= table->pause) heard = trigger;
      listener->apart = going ? 0 : emg_add(listener->apart, is_over);
      co_contracts = going;
    }
  }
  if (heard) switch_modes(core, heard);
  // A co-contraction moves nothing itself.
  if (co_contracts) {
    decision->count = 0;
    decision->reason = EMG_WAITING;
  }
}

// It tells the wearer's own opening from what may yet be the pulses of a trigger.
bool emg_may_be_pulse(const emg_core *core, emg_name gesture, bool holding) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  for (int row = 0; row < table->rhythm_count; row++) {
    const EMG_ROM emg_rhythm *rhythm = &table->rhythms[row];
    const emg_pulses *counter = &core->listener.counters[row];
    bool possible = !counter->in_burst || counter->length <= rhythm->longest;
    bool is_suspect = rhythm->opens || rhythm->gesture == gesture || counter->pulses;
    if ((holding || rhythm->unhurried) && possible && is_suspect) return true;
  }
  return false;
}
