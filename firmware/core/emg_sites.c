// Recognising and gating one or two muscles.
// It mirrors control/decisions/site_recogniser.py and control/decisions/gating/sites.py.
#include "emg_parts.h"

#if EMG_SITES

enum { RESTING, FLEXING, EXTENDING, BOTH };
// Both muscles count as contracted once the weaker has this share of the stronger one's effort.
#define BOTH_SHARE 0.45f
// The newest part of a window wavers more, so it may fall this many times below the least effort.
#define RECENT_MARGIN 1.5f

static float above(float effort, float border) { return emg_within(effort / border - 0.5f, 0, 1); }

static float effort_of(const EMG_ROM emg_model *model, const float *levels, int site) {
  float effort = 0;
  for (int channel = 0; channel < EMG_CHANNELS; channel++) {
    effort += (levels[channel] - model->rest_levels[channel]) * model->weights[site][channel];
  }
  return emg_max(effort, 0);
}

void emg_weigh(const EMG_ROM emg_model *model, const emg_frame *frame, emg_evidence *evidence) {
  float *efforts = evidence->efforts, *scores = evidence->scores, past[1 + EMG_SITES], total = 0;
  int stronger = FLEXING;
  memset(evidence, 0, sizeof *evidence);
  scores[RESTING] = 1;
  for (int label = FLEXING; label <= EMG_SITES; label++) {
    efforts[label] = effort_of(model, frame->levels, label - 1);
    evidence->recent_efforts[label] = effort_of(model, frame->recent_levels, label - 1);
    past[label] = above(efforts[label], model->least_efforts[label]);
    scores[RESTING] = emg_min(scores[RESTING], 1 - past[label]);
    if (efforts[label] > efforts[stronger]) stronger = label;
  }
  scores[stronger] = past[stronger];
#if EMG_GESTURES > 3
  int weaker = FLEXING + EXTENDING - stronger;
  efforts[BOTH] = efforts[weaker];
  evidence->recent_efforts[BOTH] =
      emg_min(evidence->recent_efforts[FLEXING], evidence->recent_efforts[EXTENDING]);
  scores[BOTH] = emg_min(past[weaker], above(efforts[BOTH], BOTH_SHARE * efforts[stronger] + 1e-9f));
  scores[stronger] = emg_min(scores[stronger], 1 - scores[BOTH]);
#endif
  for (int label = 0; label < EMG_GESTURES; label++) total += scores[label];
  for (int label = 0; label < EMG_GESTURES && total > 0; label++) scores[label] /= total;
}

void emg_gates_interrupt(emg_gates *gates) {
  // One co-contraction is one trigger, even with a fault in the middle of it.
  *gates = (emg_gates){gates->begun == BOTH ? BOTH : RESTING, RESTING, 0};
}

bool emg_resembles(const EMG_ROM emg_model *model, const emg_evidence *evidence, emg_name gesture) {
  (void)model, (void)evidence, (void)gesture;
  return true;
}

static void count(emg_gates *gates, const EMG_ROM emg_model *model, uint8_t choice, bool is_strong) {
  gates->run = !is_strong ? 0 : choice == gates->last ? emg_add(gates->run, 1) : 1;
  gates->last = choice;
  // A reversal passes through both muscles, and a co-contraction ends with one.
  bool is_passing = (choice == BOTH || gates->begun == BOTH) && choice && gates->begun;
  if (gates->run >= (is_passing ? model->long_dwell : model->dwells[choice])) gates->begun = choice;
}

void emg_judge(emg_core *core, const EMG_ROM emg_model *model, const emg_evidence *evidence,
               bool holding, emg_decision *decision) {
  (void)holding;
  uint8_t choice = decision->gesture, other = (uint8_t)(FLEXING + EXTENDING - choice);
  float effort = evidence->efforts[choice], least = model->least_efforts[choice];
  bool is_strong = effort >= model->start_efforts[choice];
  count(&core->gates, model, choice, is_strong);
  if (choice == RESTING) return;
  if (choice != core->gates.begun) {
    decision->reason = is_strong ? EMG_WAITING : EMG_WEAK;
  } else if (choice != BOTH && RECENT_MARGIN * evidence->recent_efforts[choice] < least) {
    decision->reason = EMG_WEAK;
  } else if (choice != BOTH && other < EMG_GESTURES &&
             evidence->efforts[other] >
                 emg_max(model->doubtful_share * effort, model->least_efforts[other])) {
    decision->reason = EMG_WAITING;
  } else {
    emg_allow(decision, choice, emg_effort_share(effort, least, 1));
  }
}

#endif
