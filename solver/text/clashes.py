"""The sentences about a clash that belong to no one rule: its runs, how often it happens, and sums that cannot work."""

from enum import StrEnum

from solver.text.message import template
from solver.text.phrases import event_templates, shortfall_template

UNEXPLAINED = template(
    "clash.unexplained", "{runs:and} cannot keep the safety rules. Allow more time to learn where and by how much."
)
MANY_UNEXPLAINED = template(
    "clash.many_unexplained",
    "This run cannot keep the safety rules. Allow more time to learn where and by how much.",
    "These {count:number} runs cannot keep the safety rules. Allow more time to learn where and by how much.",
)
PROVEN = template("clash.proven", "{runs:and} cannot keep the safety rules.")
TIGHT_AT = template(
    "clash.tight_at",
    "It is tight at {place}. The closest attempt breaks a rule there once, with {runs:and}.",
    "It is tight at {place}. The closest attempt breaks a rule there {count:number} times, with {runs:and}.",
)
TIGHT_ON = template(
    "clash.tight_on",
    "It is tight on {place}. The closest attempt breaks a rule there once, with {runs:and}.",
    "It is tight on {place}. The closest attempt breaks a rule there {count:number} times, with {runs:and}.",
)
MORE_PLACES = template(
    "clash.more_places", "It falls short in 1 more place.", "It falls short in {count:number} more places."
)
RUN_AT = template("name.run_at", "{run} at {time:clock}")
CLOSEST = template("clash.closest", "They come closest with {runs:and}.")

ONCE = template("clash.once", "This happens once, at {first:clock} {days}.")
REGULARLY = template(
    "clash.regularly",
    "This happens once: first at {first:clock} {days}, then {rhythm} until {last:clock}.",
    "This happens {count:digits} times: first at {first:clock} {days}, then {rhythm} until {last:clock}.",
)
IRREGULARLY = template(
    "clash.irregularly",
    "This happens once: first at {first:clock} {days}, and last at {last:clock}.",
    "This happens {count:digits} times: first at {first:clock} {days}, and last at {last:clock}.",
)
DAILY = template("name.every_day", "every day")
ON_DAYS = template("name.on_days", "on {days:days}")


class Freedom(StrEnum):
    """How far a run's time can move."""

    SLOT = "slot"
    FIXED = "fixed"
    PINNED = "pinned"
    PINNED_IN_SLOT = "pinned_in_slot"


_ENTRIES = {
    Freedom.SLOT: "{run} <verb> {station} {slot:clock_range}",
    Freedom.FIXED: "{run} is fixed: it <verb> {station} at {slot:clock_range}",
    Freedom.PINNED: "{run} is pinned: it <verb> {station} at {slot:clock_range}",
    Freedom.PINNED_IN_SLOT: "{run} is pinned: it <verb> {station} {slot:clock_range}",
}


ENTRY = {one: event_templates(f"clash.entry.{one}", f"{english}.") for one, english in _ENTRIES.items()}
REPEATED_ENTRY = {
    one: event_templates(f"clash.repeated_entry.{one}", english + ", {rhythm}.") for one, english in _ENTRIES.items()
}


class ChainStep(StrEnum):
    """What lies between two events of a chain."""

    LEAST_LINK = "least_link"
    MOST_LINK = "most_link"
    LEAST_DWELL = "least_dwell"
    MOST_DWELL = "most_dwell"
    LEAST_TRIP = "least_trip"
    MOST_TRIP = "most_trip"


_STEPS = {
    ChainStep.LEAST_LINK: "{link} takes at least {amount:minutes}",
    ChainStep.MOST_LINK: "{link} takes at most {amount:minutes}",
    ChainStep.LEAST_DWELL: "{run} stands at least {amount:minutes} at {origin}",
    ChainStep.MOST_DWELL: "{run} stands at most {amount:minutes} at {origin}",
    ChainStep.LEAST_TRIP: "{run} takes at least {amount:minutes} from {origin} to {destination}",
    ChainStep.MOST_TRIP: "{run} takes at most {amount:minutes} from {origin} to {destination}",
}
_EARLIEST = "{pushed} <verb> {station} at {time:time_of_day} at the earliest."
EARLIEST = event_templates("chain.earliest", _EARLIEST)
STEP = {step: template(f"chain.{step}", f"{english}.") for step, english in _STEPS.items()}
STEP_AND_EARLIEST = {
    step: event_templates(f"chain.{step}", f"{english}, so {_EARLIEST}") for step, english in _STEPS.items()
}
SLOT_ENDS = shortfall_template("chain.slot_ends", "But its slot there ends at {time:time_of_day}")
SERVICE_DAYS_END = shortfall_template(
    "chain.service_days_end",
    "But for its last train to stay within the two service days, that must be by {time:time_of_day}",
)
CHANGES_TRAINS = template(
    "chain.changes_trains", "On the way it changes between trains of one run that are {gap:minutes} apart."
)
CIRCLE = shortfall_template(
    "chain.circle",
    "That leads in a circle, which must add up to 0 but comes to {terms:duration_sum} = {missing:minutes}",
)
