"""What a negotiation says: its log, its notifications, and the reasons for an offer."""

from services.offers.states import MOVES, State
from services.teams.rules import NEGOTIATE
from solver.model.links import LinkKind
from solver.text.message import Template, template


def _log_entry(id_: str, deed: str, *, by_planner: bool) -> Template:
    return template(f"log.{id_}", f"{{author}} ({'planner' if by_planner else '{operator}'}) {deed}")


LOG_ENTRY = {
    action: _log_entry(action, move.deed, by_planner=move.rule is NEGOTIATE)
    for action, move in MOVES.items()
    if action != "offer"
}
LOGGED_OFFER = _log_entry("offer", "made {offer}", by_planner=True)
LOGGED_FINAL_OFFER = _log_entry("final_offer", "made {offer}, as final", by_planner=True)
OFFER = template("name.offer", "offer {number:digits}")
FORMER_MEMBER = template("name.former_member", "A former member")
PROPOSED_ARRIVAL = template("log.proposed_arrival", "Proposed for {run}: arrival at {station} at {time:clock}")
PROPOSED_DEPARTURE = template("log.proposed_departure", "Proposed for {run}: departure from {station} at {time:clock}")

STEP_TAKEN = {
    action: template(
        f"request.{action}", f"“{{request}}”: {'the planners' if move.rule is NEGOTIATE else '{operator}'} {move.deed}"
    )
    for action, move in MOVES.items()
}
DUE = template("request.due", "“{request}” is due by {due:date_and_time} UTC")
OVERDUE = template("request.overdue", "“{request}” is overdue")
COMMENTS_ENDED = template("request.comments_ended", "The time for comments on “{request}” has ended")
STATE_IN = {state: template(f"request.state.{state}", f"{label}, in {{scenario}}.") for state, label in State.choices}
DELETED_UNSENT = template(
    "request.deleted_unsent",
    "Your unsent request “{request}” is gone, since the planners deleted the timetable that it was for",
)

ANOTHER_TRAIN = template("name.another_train", "another train")
NO_WANTED_TIME = template(
    "offer.no_wanted_time", "{run} has no wanted time, so any that its slots and links allow serves."
)
SHIFTED_FOR_THE_WHOLE = template("offer.shifted_for_the_whole", "{run} is shifted to suit the timetable as a whole.")
AS_PROPOSED = template("offer.as_proposed", "{run} aims at {time:minute}, as proposed in the objection.")
MOVED_BY_HAND = template("offer.moved_by_hand", "The planners moved {run} by hand, from {was:minute} to {now:minute}.")
THEY_WROTE = template("offer.they_wrote", "They wrote: “{note}”")
NO_REASON_GIVEN = template("offer.no_reason_given", "They gave no reason, but you can ask in a comment.")

_PLACES = {"anywhere": "", "sections": " on {sections:and}", "stations": " at {stations:and}"}
CANNOT_RUN = {
    (where, is_timed): template(
        f"unnamed_clash.{where}{'_timed' * is_timed}",
        f"{{runs:and}} cannot run within the requested tolerance{place}{' around {time:minute}' * is_timed}.",
    )
    for where, place in _PLACES.items()
    for is_timed in (False, True)
}
OTHER_PATHS = template(
    "unnamed_clash.other_paths", "It clashes with 1 other path.", "It clashes with {count:number} other paths."
)
LINE_CLOSED = template("unnamed_clash.line_closed", "The line is closed at that time.")
MISSES_BY = template("unnamed_clash.misses_by", "It misses by {missing:minutes}.")
NO_ROOM = template("request.no_room", "There is no room for {runs:and} beside the other paths.")

BREACHES = {
    (is_agreed, is_same_calendar): template(
        f"breach.{'agreed' if is_agreed else 'offered'}.{'times' if is_same_calendar else 'dates'}",
        f"{{moved}} is {promise} {{operator}} in “{{request}}”, and {rule}.",
    )
    for is_agreed, promise in ((True, "agreed with"), (False, "on offer to"))
    for is_same_calendar, rule in ((True, "must stay as it is"), (False, "must keep its dates"))
}
MOVED_LINK = {kind: template(f"breach.{kind}", f"The {kind} from {{source}} to {{target}}") for kind in LinkKind}
