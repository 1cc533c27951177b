"""One ruined simulation, cut down to what a reader can follow."""

from collections import defaultdict

import numpy as np
import xarray as xr

from dfa.arrays import Floats
from dfa.engine.resolved import ResolvedModel
from dfa.results.replay import ReplayedLoss, replay
from dfa.runs.exhibit_data import LargeEvent, Story

EVENTS_A_YEAR = 2


def story_of(results: xr.Dataset, resolved: ResolvedModel, lowest: Floats, last_year: int) -> Story:
    """The middle one of the ruined simulations by depth of ruin, or if none is ruined, the worst of all."""
    ruined = int(np.count_nonzero(lowest < 0))
    story = replay(results, resolved.model, int(np.argsort(lowest, kind="stable")[ruined // 2]), resolved=resolved)
    worth = np.array(story["accounts"]["net_worth"][1 : last_year + 1])
    year = 1 + int(np.argmax(worth < 0) if ruined else worth.argmin())
    losses = story.pop("losses")
    events = [_largest([loss for loss in losses if loss["year"] == loss_year]) for loss_year in range(1, year + 1)]
    return {**story, "is_ruined": bool(ruined), "year": year, "events": events}


def _largest(losses: list[ReplayedLoss]) -> list[LargeEvent]:
    occurrences: dict[int, list[ReplayedLoss]] = defaultdict(list)
    for loss in losses:
        if loss["kind"] != "attritional":
            occurrences[loss["occurrence"]].append(loss)
    events: list[LargeEvent] = [
        {
            "peril": parts[0]["source"] if parts[0]["kind"] == "catastrophe" else None,
            "line": parts[0]["line"],
            "gross": sum(part["ultimate"] for part in parts),
            "recoveries": sum(sum(part["recoveries"].values()) for part in parts),
        }
        for parts in occurrences.values()
    ]
    return sorted(events, key=lambda event: -event["gross"])[:EVENTS_A_YEAR]
