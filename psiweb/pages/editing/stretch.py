"""The part of the dialog for a stretch's tracks that depends on the stretch: its stations and sections, to tick."""

from django.http import HttpResponse

from psiweb.pages.frame import Frame, scenario_page
from services.drafts.timetable import times_on_show
from solver.editing.editor import Editor
from solver.editing.loops import loops_needed
from solver.editing.operations.stretches import stretch_between
from solver.model.errors import BadInputError


@scenario_page
def stretch_choices(frame: Frame) -> HttpResponse:
    """A stretch that is single track in part is shown as it is. On another, the loops that trains use are ticked."""
    draft, query = frame.draft, frame.request.GET
    scenario, through = draft.scenario, [name for name in query.getlist("through") if name.strip()]
    try:
        stretch = stretch_between(
            Editor(draft.document, scenario), query.get("first", ""), query.get("last", ""), through
        )
    except BadInputError:
        return frame.render("scenarios/network/stretch_choices.html")
    inner = stretch.stations[1:-1]
    is_partly_single = any(leg.single_track for leg in stretch.legs)
    loops = {station.node for station in inner if scenario.nodes[station.node].passing}
    if suggested := not is_partly_single and len(loops) == len(inner):
        loops = loops_needed(scenario, times_on_show(draft), stretch)
    context = {
        "suggested": suggested,
        "stations": [(station, station.node in loops) for station in inner],
        "legs": [(leg, is_partly_single and not leg.single_track) for leg in stretch.legs],
    }
    return frame.render("scenarios/network/stretch_choices.html", context)
