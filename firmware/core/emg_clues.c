// What the last seconds say about whether a movement is meant, and the test that weighs it.
// It mirrors control/decisions/gating/clues.py and start_test.py.
#include "emg_parts.h"

#if !EMG_SITES

// These are the time constants of fading averages, in seconds.
#define BUSY 0.7f
#define LONG_BUSY 5.0f
#define SUPPORT 0.6f
#define PEAK 2.5f
#define REPEAT_GROWS 0.15f
#define REPEAT_FADES 2.0f
// An effort below this is as good as none.
#define FAINT 0.05f
#define LONGEST_BOUT 3.0f
#define LONGEST_PAUSE 1.0f

void emg_activity_note(emg_activity *activity, float effort, bool moved, bool resting) {
  float unused = moved ? 0 : emg_within(effort, 0, 1), long_gain = 1 - emg_fading(LONG_BUSY);
  activity->busy += (1 - emg_fading(BUSY)) * (unused - activity->busy);
  activity->long_busy += long_gain * (unused - activity->long_busy);
  activity->refused += long_gain * ((moved || resting ? 0 : 1) - activity->refused);
}

void emg_attempt_extend(emg_attempt *attempt, uint32_t count, const emg_sight *sight,
                        const emg_activity *activity) {
  float since = (float)(count - attempt->last);
  attempt->support *= expf(-since * (EMG_TICK / SUPPORT));
  attempt->support += (1 - emg_fading(SUPPORT)) * sight->confidence;
  if (attempt->moving) attempt->repeat = 1 - emg_fading(REPEAT_GROWS) * (1 - attempt->repeat);
  attempt->repeat *= expf(-(since - attempt->moving) * (EMG_TICK / REPEAT_FADES));
  attempt->last = count;
  attempt->level = logf(sight->effort);
  if (since > 1) {
    attempt->moving = false;
    attempt->before = *activity;
    attempt->peak = attempt->level;
    attempt->pause = emg_min(since * EMG_TICK, LONGEST_PAUSE);
  }
  attempt->peak = emg_max(attempt->level, attempt->peak - EMG_TICK / PEAK);
}

// Returns the start test's answer, less its threshold.
float emg_start_odds(const emg_start_test *test, const emg_attempt *attempt, const emg_sight *sight,
                     float rest_effort) {
  const float clues[] = {emg_within(attempt->level, -3, 0.3f),
                         emg_within(logf(sight->recent_effort), -3, 0.5f),
                         emg_within(attempt->level - logf(rest_effort), -1.5f, 2.5f),
                         emg_max(attempt->level - attempt->peak, -1.5f),
                         sight->confidence,
                         sight->rival,
                         attempt->support,
                         logf(emg_within(sight->distance, 0.3f, 50)),
                         logf(emg_within(sight->recent_distance, 0.3f, 50)),
                         logf(emg_min(sight->bout, LONGEST_BOUT)),
                         attempt->repeat,
                         logf(attempt->pause),
                         logf(attempt->before.busy + FAINT),
                         logf(attempt->before.long_busy + FAINT),
                         attempt->before.refused};
  // This cannot be compiled once Python has another number of clues.
  (void)sizeof(char[sizeof clues == sizeof test->hidden[0] ? 1 : -1]);
  float odds = -test->threshold;
  for (int unit = 0; unit < EMG_HIDDEN; unit++) {
    float input = emg_dot(test->hidden[unit], clues, EMG_CLUES) + test->bias[unit];
    odds += test->output[unit] * tanhf(input);
  }
  return odds;
}

#endif
