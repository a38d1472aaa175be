"""A plan's recogniser and the limits of its gates, as an `emg_model`."""

from typing import Any

import numpy as np

from emg_prosthesis.control.decisions.evidence import PatternRecogniser
from emg_prosthesis.control.decisions.gating.sites import LONG_DWELL, SiteLimits
from emg_prosthesis.control.decisions.site_recogniser import SiteRecogniser
from emg_prosthesis.control.plan import Plan
from emg_prosthesis.export.c_source import Code, Tables
from emg_prosthesis.export.gate_tables import limits_fields
from emg_prosthesis.export.signal_tables import channel_bits
from emg_prosthesis.learning.anfis.rulebase import RuleBase
from emg_prosthesis.signal.windows import ticks_in


def site_table(plan: Plan) -> dict[str, Any]:
    """Return the model of one or two sites."""
    recogniser, limits = plan.recogniser, plan.limits
    assert isinstance(recogniser, SiteRecogniser) and isinstance(limits, SiteLimits)
    count = len(plan.gestures)
    return {
        "rest_levels": recogniser.rest_levels,
        "weights": recogniser.weights.T,
        "least_efforts": np.array(limits.least_efforts[:count], dtype=float),
        "start_efforts": np.array(limits.start_efforts[:count], dtype=float),
        "dwells": [ticks_in(seconds, plan.tick) for seconds in limits.dwells[:count]],
        "long_dwell": ticks_in(LONG_DWELL, plan.tick),
        "doubtful_share": limits.doubtful_share,
    }


def pattern_table(
    plan: Plan, rules: RuleBase, tables: Tables, without: tuple[int, ...] = ()
) -> dict[str, Any]:
    """Return the model of an ANFIS. A spare one does `without` some channels."""
    recogniser = plan.recogniser
    assert isinstance(recogniser, PatternRecogniser)
    whitening, veto = recogniser.whitening.T, recogniser.veto
    return {
        "without": channel_bits(without),
        "anfis": _anfis(rules, tables),
        "rest_levels": recogniser.rest_levels,
        "effort_weights": recogniser.effort_weights.T,
        "pattern_columns": recogniser.pattern_columns,
        "whitening": whitening[np.tril_indices_from(whitening)],
        "vetoes": tables.pointer_to(np.vstack(veto).T) if veto else Code("NULL"),
        **limits_fields(plan),
    }


def _anfis(rules: RuleBase, tables: Tables) -> dict[str, Any]:
    system = rules.system
    bells = np.stack([system.centres, 1 / system.widths, system.slopes], axis=-1)
    return {
        "centre": tables.pointer_to(rules.projection.centre),
        "projection": tables.pointer_to(rules.projection.matrix.T),
        "bells": tables.pointer_to(bells),
        "consequents": tables.pointer_to(system.consequents.swapaxes(1, 2)),
        "inputs": system.centres.shape[1],
        "rules": len(system.centres),
    }
