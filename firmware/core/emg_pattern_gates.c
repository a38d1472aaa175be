// The evidence of a classifier, and its gates.
// It mirrors control/decisions/evidence.py and control/decisions/gating/patterns.py.
#include "emg_parts.h"

#if !EMG_SITES

// A part of a combination moves only while the gestures that have it score this much together.
#define PART_CONFIDENCE 0.47f
// A window's distance from its gesture counts e ** (this * (1 - confidence)) times.
#define DOUBT 1.5f
// This is the time constant of the smoothed pattern, in seconds.
#define SMOOTHING 0.112f
// A pulse's pattern lies within this many times the usual distance from its gesture.
#define PULSE_DISTANCE 8.0f

void emg_weigh(const emg_model *model, const emg_frame *frame, emg_evidence *evidence) {
  float rises[EMG_CHANNELS], recent_rises[EMG_CHANNELS], sizes[EMG_PATTERN];
  emg_anfis_score(&model->anfis, frame->values, evidence->scores);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    rises[channel] = frame->levels[channel] - model->rest_levels[channel];
    recent_rises[channel] = frame->recent_levels[channel] - model->rest_levels[channel];
  }
  for (int row = 0; row < EMG_EFFORTS; row++) {
    evidence->efforts[row] = emg_dot(model->effort_weights[row], rises, EMG_CHANNELS);
    evidence->recent_efforts[row] = emg_dot(model->effort_weights[row], recent_rises, EMG_CHANNELS);
  }
  const float *weights = model->whitening;
  for (int row = 0; row < EMG_PATTERN; weights += ++row) {
    sizes[row] = frame->values[model->pattern_columns[row]];
    evidence->pattern[row] = emg_dot(weights, sizes, row + 1);
  }
}

void emg_gates_interrupt(emg_gates *gates) {
  memset(gates->attempts, 0, sizeof gates->attempts);
  // Every attempt then lies long ago. How busy the arm was is not forgotten.
  gates->count = UINT16_MAX;
  gates->choice = EMG_NOBODY;
  gates->bout = 0;
}

// Returns how far a pattern is from a gesture's, in units of the usual distance. Being weaker than
// the gesture was taught is excused.
static float distance_of(const emg_model *model, emg_name gesture, const float *pattern) {
  const emg_gesture_limits *limits = &model->limits[gesture];
  float difference[EMG_PATTERN];
  for (int at = 0; at < EMG_PATTERN; at++) difference[at] = pattern[at] - limits->pattern[at];
  float along = emg_dot(difference, limits->weakening, EMG_PATTERN);
  float excused = emg_min(emg_max(along, 0), limits->weakening_reach);
  float square = emg_dot(difference, difference, EMG_PATTERN) - excused * (2 * along - excused);
  return square / limits->usual_distance;
}

bool emg_resembles(const emg_model *model, const emg_evidence *evidence, emg_name gesture) {
  return distance_of(model, gesture, evidence->pattern) < PULSE_DISTANCE;
}

static void smooth(emg_core *core, const emg_model *model, const emg_evidence *evidence,
                   emg_name choice) {
  emg_gates *gates = &core->gates;
  float memory = choice == gates->choice ? emg_fading(SMOOTHING) : 0, veto = -1;
  if (model->vetoes) {
    emg_table weights = model->vetoes + choice * (EMG_VALUES + 1);
    veto = emg_dot(weights, core->frame.values, EMG_VALUES) + weights[EMG_VALUES];
  }
  for (int at = 0; at < EMG_PATTERN; at++) {
    float now = evidence->pattern[at];
    gates->pattern[at] = memory > 0 ? now + memory * (gates->pattern[at] - now) : now;
  }
  gates->veto = memory > 0 ? veto + memory * (gates->veto - veto) : veto;
  gates->choice = choice;
}

// It sums the scores of the gestures that make a movement, and finds the highest of the others.
static void score_part(const emg_plan *plan, const float *scores, emg_name part, emg_sight *sight) {
  sight->confidence = sight->rival = 0;
  for (emg_name gesture = 0; gesture < EMG_GESTURES; gesture++) {
    if (memchr(plan->parts[gesture], part, plan->part_counts[gesture])) {
      sight->confidence += scores[gesture];
    } else if (gesture != plan->rest) {
      sight->rival = emg_max(sight->rival, scores[gesture]);
    }
  }
}

// Stopping takes no evidence: the first window that fails holds the hand.
static emg_reason stop(const emg_gesture_limits *limits, const emg_sight *sight, bool combined) {
  if (!(emg_min(sight->effort, sight->recent_effort) >= limits->least_effort)) return EMG_WEAK;
  bool is_sure = sight->confidence >= (combined ? PART_CONFIDENCE : limits->least_confidence);
  bool is_familiar = sight->distance * expf(DOUBT * (1 - sight->confidence)) <= limits->farthest;
  return is_sure && is_familiar ? EMG_NO_REASON : EMG_WAITING;
}

// At an onset most of the window is still what came before, but its newest part is not.
static float recent_distance(const emg_model *model, const emg_frame *frame,
                             const emg_evidence *evidence, emg_name choice) {
  float pattern[EMG_PATTERN];
  memcpy(pattern, evidence->pattern, sizeof pattern);
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    float recent = frame->recent_levels[channel] + EMG_TINY;
    float growth = logf(recent / (frame->levels[channel] + EMG_TINY));
    for (int at = 0; at < EMG_PATTERN; at++) pattern[at] += growth * model->channel_gains[channel][at];
  }
  return distance_of(model, choice, pattern);
}

static emg_reason wait(emg_core *core, const emg_model *model, const emg_evidence *evidence,
                       const emg_attempt *attempt, emg_sight *sight, bool holding) {
  const emg_gates *gates = &core->gates;
  const emg_gesture_limits *limits = &model->limits[gates->choice];
  if (attempt->moving) return EMG_NO_REASON;
  if (gates->veto > 0) return EMG_IGNORED;
  if (sight->confidence < limits->start_confidence) return EMG_WAITING;
  sight->recent_distance = recent_distance(model, &core->frame, evidence, gates->choice);
  float odds = emg_start_odds(&core->plan->start_test, attempt, sight, limits->rest_effort);
  return odds + limits->leniencies[holding] > 0 ? EMG_NO_REASON : EMG_WAITING;
}

void emg_judge(emg_core *core, const emg_model *model, const emg_evidence *evidence, bool holding,
               emg_decision *decision) {
  const emg_plan *plan = core->plan;
  emg_gates *gates = &core->gates;
  emg_name choice = decision->gesture;
  gates->count++;
  if (choice == plan->rest) {
    float effort = evidence->efforts[0];
    for (int row = 1; row < EMG_GESTURES; row++) effort = emg_max(effort, evidence->efforts[row]);
    gates->choice = EMG_NOBODY;
    gates->bout = 0;
    emg_activity_note(&gates->activity, effort, false, true);
    return;
  }
  gates->bout += EMG_TICK;
  smooth(core, model, evidence, choice);
  const emg_gesture_limits *limits = &model->limits[choice];
  emg_sight sight = {.effort = evidence->efforts[choice],
                     .recent_effort = evidence->recent_efforts[choice],
                     .distance = distance_of(model, choice, gates->pattern),
                     .bout = gates->bout};
  for (int index = 0; index < plan->part_counts[choice]; index++) {
    emg_name part = plan->parts[choice][index];
    emg_attempt *attempt = &gates->attempts[part];
    score_part(plan, evidence->scores, part, &sight);
    emg_reason refusal = stop(limits, &sight, plan->part_counts[choice] > 1);
    if (!refusal) {
      emg_attempt_extend(attempt, gates->count, &sight, &gates->activity);
      refusal = wait(core, model, evidence, attempt, &sight, holding);
      attempt->moving = !refusal;
    }
    float effort = evidence->efforts[limits->effort_of_part[index]];
    if (!refusal) {
      emg_allow(decision, part, emg_effort_share(effort, limits->rest_effort, limits->full_effort));
    } else if (!decision->reason) {
      decision->reason = (uint8_t)refusal;
    }
  }
  emg_activity_note(&gates->activity, sight.effort, decision->count, false);
}

#endif
