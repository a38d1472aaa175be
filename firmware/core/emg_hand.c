// From decisions to hobby servos' pulses. It mirrors control/hand_control.py and grip/fingers.py.
#include "emg_parts.h"

// Release opens the fingers at this share of their top speed.
#define RELEASE_SPEED 0.25f
// Fingers that may be anywhere are taken to be this share of the way to a fist.
#define ASSUMED_CLOSURE 0.9f
// A pose that opens no servo by more than this share loosens nothing.
#define SLACK 0.03f

typedef const EMG_ROM emg_hand_plan *plan_pointer;

static float open_share(plan_pointer plan, int servo) {
  float share = plan->poses[plan->open].shares[servo];
  return share < 0 ? plan->straight[servo] : share;
}

static bool shapes_fingers(plan_pointer plan, emg_name pose) {
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    if (plan->servos[servo].is_finger && plan->poses[pose].shares[servo] >= 0) return true;
  }
  return false;
}

// Returns how much of the way from open to a pose the fingers have come. `fit` is highest for the
// pose whose way passes nearest to them.
static float closure_of(const emg_hand *hand, emg_name pose, float *fit) {
  plan_pointer plan = hand->plan;
  float along = 0, length = 0;
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float goal = plan->poses[pose].shares[servo], open = open_share(plan, servo);
    if (!plan->servos[servo].is_finger || goal < 0) continue;
    along += (goal - open) * (hand->shares[servo] - open);
    length += (goal - open) * (goal - open);
  }
  float share = length > 0 ? emg_within(along / length, 0, 1) : 0;
  *fit = share * (2 * along - share * length);
  return plan->poses[pose].grasps ? share : 0;
}

static emg_name nearest_pose(const emg_hand *hand) {
  emg_name nearest = hand->plan->close;
  float best = 0, fit;
  for (emg_name pose = 0; pose < EMG_NAMES; pose++) {
    closure_of(hand, pose, &fit);
    if (fit > best) {
      best = fit;
      nearest = pose;
    }
  }
  return nearest;
}

// Fingers that are closed are holding something, however they came to be so.
static void look_at_fingers(emg_hand *hand) {
  float fit;
  emg_name pose = hand->held != EMG_NOBODY ? hand->held : hand->taken_by;
  if (pose == EMG_NOBODY) pose = nearest_pose(hand);
  float enough = hand->held == EMG_NOBODY ? EMG_COMMITTED : EMG_OPENED;
  hand->held = closure_of(hand, pose, &fit) >= enough ? pose : EMG_NOBODY;
}

void emg_hand_start(emg_hand *hand, plan_pointer plan, const uint16_t *pulses) {
  *hand = (emg_hand){.plan = plan, .held = EMG_NOBODY, .taken_by = EMG_NOBODY};
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float first = plan->servos[servo].ends[0], span = plan->servos[servo].ends[1] - first;
    float fist = plan->poses[plan->close].shares[servo];
    if (pulses[servo]) {
      hand->shares[servo] = span != 0 ? (pulses[servo] - first) / span : 0;
    } else {
      hand->unknown |= (uint8_t)EMG_BIT(servo);
      hand->shares[servo] = fist < 0 ? plan->straight[servo] : ASSUMED_CLOSURE * fist;
    }
  }
  look_at_fingers(hand);
}

void emg_hand_restore(emg_hand *hand) { hand->powered = (uint8_t)~hand->unknown; }

// One held grip never turns into another. Which pose took a found grip is only a guess.
static bool keeps_the_grip(const emg_hand *hand, emg_name pose) {
  plan_pointer plan = hand->plan;
  if (hand->held == EMG_NOBODY || pose == hand->held) return true;
  if (hand->taken_by != EMG_NOBODY) return false;
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float goal = plan->poses[pose].shares[servo];
    if (plan->servos[servo].is_finger && goal >= 0 && hand->shares[servo] - goal > SLACK) return false;
  }
  return true;
}

// All the servos arrive together, and the one that needs longest moves at `speed` times its limit.
// Returns a bit for each servo that has moved.
static uint8_t move_toward(emg_hand *hand, const float *goals, float speed, float seconds) {
  float needed = 0;
  uint8_t moved = 0;
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float way = fabsf(goals[servo] - hand->shares[servo]);
    needed = emg_max(needed, way / hand->plan->servos[servo].speed);
  }
  float part = needed > speed * seconds ? speed * seconds / needed : 1;
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float way = goals[servo] - hand->shares[servo];
    if (way != 0) moved |= (uint8_t)EMG_BIT(servo);
    hand->shares[servo] = part < 1 ? hand->shares[servo] + part * way : goals[servo];
  }
  emg_hand_restore(hand);
  return moved;
}

// Any first pulse of a servo that may be anywhere is a jump, so it is to where the movement ends.
static void note_movement(emg_hand *hand, uint8_t moved) {
  uint8_t arrived = hand->moved & (uint8_t)~moved & hand->unknown;
  hand->unknown &= (uint8_t)~arrived;
  hand->powered |= arrived;
  hand->moved = moved;
  if (moved) look_at_fingers(hand);
}

static uint8_t make(emg_hand *hand, const emg_movement *movement, float seconds) {
  plan_pointer plan = hand->plan;
  emg_name pose = movement->pose;
  bool closes = pose != plan->open && shapes_fingers(plan, pose);
  if (closes && !keeps_the_grip(hand, pose)) return 0;
  bool is_found = hand->held != EMG_NOBODY && hand->taken_by == EMG_NOBODY;
  if (closes && !is_found) hand->taken_by = pose;
  float goals[EMG_SERVOS];
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    float goal = plan->poses[pose].shares[servo];
    bool gives_way = closes && is_found && plan->servos[servo].is_finger && goal < hand->shares[servo];
    goals[servo] = goal < 0 || gives_way ? hand->shares[servo] : goal;
  }
  return move_toward(hand, goals, movement->speed, seconds);
}

void emg_hand_act(emg_hand *hand, const emg_decision *decision, float seconds) {
  uint8_t moved = 0;
  for (int index = 0; index < decision->count; index++) {
    moved |= make(hand, &decision->movements[index], seconds);
  }
  note_movement(hand, moved);
}

// The wrist stays where it is, so that nothing spills.
bool emg_hand_release(emg_hand *hand, float seconds) {
  float goals[EMG_SERVOS];
  for (int servo = 0; servo < EMG_SERVOS; servo++) {
    bool is_finger = hand->plan->servos[servo].is_finger;
    goals[servo] = is_finger ? hand->plan->straight[servo] : hand->shares[servo];
  }
  uint8_t moved = move_toward(hand, goals, RELEASE_SPEED, seconds);
  note_movement(hand, moved);
  return !moved;
}

uint16_t emg_hand_pulse(const emg_hand *hand, uint8_t servo) {
  if (!(hand->powered & EMG_BIT(servo))) return 0;
  float first = hand->plan->servos[servo].ends[0], second = hand->plan->servos[servo].ends[1];
  return (uint16_t)(first + (second - first) * hand->shares[servo] + 0.5f);
}

uint8_t emg_hand_pin(const emg_hand *hand, uint8_t servo) { return hand->plan->servos[servo].pin; }
