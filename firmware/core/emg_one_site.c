// Which way the hand goes with only one muscle. It mirrors control/decisions/one_site.py.
#include "emg_parts.h"

void emg_one_site_begin(emg_core *core) {
  const EMG_ROM emg_plan *plan = core->plan;
  core->one_site = (emg_one_site){.last = plan->open,
                                  .tried = plan->close,
                                  .way = EMG_NOBODY,
                                  .rested = (uint16_t)(plan->one_site.same_way + 1)};
}

static emg_name way_of(const emg_core *core, float effort) {
  const EMG_ROM emg_plan *plan = core->plan;
  const emg_one_site *site = &core->one_site;
  if (plan->one_site.scheme == EMG_RELAX) return plan->close;
  if (plan->one_site.scheme == EMG_RISE) {
    if (effort >= plan->one_site.fast_effort) return plan->open;
    return site->length >= plan->one_site.fast ? plan->close : EMG_NOBODY;
  }
  if (site->rested <= plan->one_site.same_way) return site->tried;
  return site->last == plan->open ? plan->close : plan->open;
}

void emg_one_site_steer(emg_core *core, float effort, bool resting, emg_decision *decision) {
  const EMG_ROM emg_one_site_limits *limits = &core->plan->one_site;
  emg_one_site *site = &core->one_site;
  if (!decision->count) {
    site->rested = emg_add(site->rested, resting);
    if (site->rested >= limits->ended) {
      site->way = EMG_NOBODY;
      site->length = 0;
    }
    bool is_due = site->rested >= limits->relaxed && site->rested - limits->relaxed < limits->opening;
    if (limits->scheme == EMG_RELAX && site->may_open && resting && is_due) {
      emg_allow(decision, core->plan->open, limits->opening_share);
    }
    return;
  }
  site->length = emg_add(site->length, 1);
  if (site->way == EMG_NOBODY) site->way = site->tried = way_of(core, effort);
  site->rested = 0;
  site->may_open = true;
  decision->count = 0;
  if (site->way == EMG_NOBODY) decision->reason = EMG_WAITING;
  else emg_allow(decision, site->way, decision->movements[0].speed);
}

// A twitch, or a refused contraction, takes no turn.
void emg_one_site_moved(emg_core *core) {
  emg_one_site *site = &core->one_site;
  if (site->way != EMG_NOBODY && site->length >= core->plan->one_site.turn) site->last = site->way;
}
