// The one step from a window to a decision. It mirrors control/step.py.
// It goes: recognise, gate, triggers, grip policy, speed.
#include "emg_parts.h"

// The faintest contraction moves the hand at this share of its top speed.
#define SLOWEST 0.2f

void emg_interrupt(emg_core *core) {
  const EMG_ROM emg_triggers *table = &core->plan->triggers;
  emg_gates_interrupt(&core->gates);
  for (int row = 0; row < table->rhythm_count; row++) {
    emg_pulses_start(&core->listener.counters[row], &table->rhythms[row]);
  }
  core->one_site.may_open = false;
  memset(core->ramp, 0, sizeof core->ramp);
  memset(core->under_way, 0, sizeof core->under_way);
}

// It takes the gesture with the highest score, and returns whether the numbers make sense.
static bool choose(const emg_evidence *evidence, emg_decision *decision) {
  emg_name choice = 0;
  for (emg_name label = 1; label < EMG_GESTURES; label++) {
    if (evidence->scores[label] > evidence->scores[choice]) choice = label;
  }
  float confidence = evidence->scores[choice];
  if (!(confidence >= 0 && confidence <= 1 && isfinite(evidence->efforts[choice]))) return false;
  decision->gesture = choice;
  decision->confidence = confidence;
  return true;
}

// It keeps the movements that the grip policy allows, at the wearer's own speeds.
static void ask_the_policy(emg_core *core, emg_name held, emg_decision *decision) {
  const EMG_ROM emg_plan *plan = core->plan;
  emg_name gesture = decision->gesture;
  bool holding = held != EMG_NOBODY;
  float whole = plan->part_counts[gesture] > 1 ? plan->meanings[gesture].speed_factor : 1;
  uint8_t kept = 0;
  for (int index = 0; index < decision->count; index++) {
    emg_movement movement = decision->movements[index];
    emg_name asked = plan->meanings[movement.name].pose;
    float pace = whole * plan->meanings[movement.name].speed_factor;
    movement.pose = emg_pose_in_mode(core, asked);
    if (movement.pose != asked) movement.name = movement.pose;
    movement.speed = pace * (SLOWEST + (1 - SLOWEST) * movement.speed);
    emg_move move = emg_move_of(plan, movement.pose, held);
    bool doubtful = move == EMG_OPENS && emg_may_be_pulse(core, gesture, holding);
    if (pace > 0 &&
        emg_policy_allows(&core->policy, move, holding, doubtful, core->under_way[movement.pose])) {
      decision->movements[kept++] = movement;
    } else {
      decision->reason = EMG_REFUSED;
    }
  }
  decision->count = kept;
}

// A stray decision barely moves the hand, and a steady one soon reaches full speed.
static void ramp_up(emg_core *core, emg_decision *decision) {
  float full = core->plan->ramp;
  memset(core->under_way, 0, sizeof core->under_way);
  for (int index = 0; index < decision->count; index++) {
    emg_movement *movement = &decision->movements[index];
    core->ramp[movement->pose] = emg_min(core->ramp[movement->pose] + 1, full);
    core->under_way[movement->pose] = true;
    movement->speed = emg_min(movement->speed * core->ramp[movement->pose] / full, 1);
  }
  for (int name = 0; name < EMG_NAMES; name++) {
    if (!core->under_way[name] && core->ramp[name] > 0) {
      core->ramp[name] = emg_max(core->ramp[name] - 2, 0);
    }
  }
}

void emg_step(emg_core *core, const EMG_ROM emg_model *model, emg_name held, emg_reason halt,
              emg_decision *decision) {
  const EMG_ROM emg_plan *plan = core->plan;
  bool holding = held != EMG_NOBODY;
  emg_evidence evidence;
  *decision = (emg_decision){.gesture = EMG_NOBODY, .reason = EMG_NO_REASON};
  if (halt == EMG_RELEASING) {
    core->policy = (emg_policy){plan->relax, true};
    emg_one_site_begin(core);
  }

  if (model) emg_weigh(model, &core->frame, &evidence);
  if (!model || !choose(&evidence, decision)) {
    emg_interrupt(core);
    emg_policy_watch(core, holding, false);
    decision->reason = EMG_FAULT;
    return;
  }

  emg_judge(core, model, &evidence, holding, decision);
  bool relaxed = !decision->count && (decision->reason == EMG_NO_REASON ||
                                      decision->reason == EMG_WEAK);
  emg_policy_watch(core, holding, relaxed);

  if (!halt) emg_listen(core, model, &evidence, holding, decision);
  if (halt || core->modes.asleep) {
    decision->count = 0;
    decision->reason = (uint8_t)(halt ? halt : EMG_ASLEEP);
    core->one_site.may_open = false;
  } else if (EMG_SITES == 1) {
    emg_one_site_steer(core, evidence.recent_efforts[1], relaxed, decision);
  }

  ask_the_policy(core, held, decision);
  ramp_up(core, decision);
  emg_follow(core, decision);
  if (EMG_SITES == 1 && decision->count) emg_one_site_moved(core);
  emg_modes_wait(core, decision->count, holding);
}
