"""What would have to be built for a solve's runs to fit: starting the search, and opening what it finds as a branch."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from services.errors import WrongStateError, found
from services.fields import storable
from services.remedies.actions import keep_timetable, start_search
from services.remedies.built import remembering
from services.remedies.models import BuildingScheme, Goal, RemedySearch
from services.remedies.selectors import has_no_timetable, latest_search
from services.scenarios import messages
from services.scenarios.actions import edit_scenario, freeze_version
from services.scenarios.edits import differences
from services.scenarios.history import branch_version
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.teams.rates import rates_of
from services.teams.rules import SEE_PLANS, SOLVE, require, teams_where
from solver.analysis.construction import Construction, construction_of
from solver.formats.documents import Document
from solver.formats.scenario.measures import measures_that_fit
from solver.infrastructure.building import built
from solver.text.message import phrase


def lacks_room(solve: Solve) -> bool:
    """It has ended without a timetable, or with one in which runs gave way."""
    if solve.is_active or not solve.result.has_timetable:
        return has_no_timetable(solve)
    return bool(Result.objects.values_list("solution", flat=True).get(solve=solve).dropped)


@transaction.atomic
def seek_building(
    *, user: User, solve: Solve, propose: bool = False, time_limit: float = SolveOptions.time_limit
) -> RemedySearch:
    """Among the working copy's measures as they are now. With `propose`, psiweb first adds its own to those."""
    require(user, SOLVE, solve.team)
    solve.version.scenario.refuse_if_archived()
    if not lacks_room(solve):
        raise WrongStateError(
            phrase("Measures are sought for a solve that has ended without a timetable for all its runs.")
        )
    measures = measures_for(user=user, solve=solve)
    if not (propose or any(not measure.get("ruled_out") for measure in measures)):
        raise WrongStateError(phrase("There is no measure to choose from. Add one, or let psiweb propose some."))
    given = {"measures": measures, "unit_costs": rates_of(user=user, team=solve.team).unit_costs if propose else None}
    return start_search(user=user, solve=solve, goal=Goal.BUILDING, time_limit=time_limit, given=given)


def measures_for(*, user: User, solve: Solve) -> list[Document]:
    """Those of the working copy that the solve's network has the places for."""
    measures = working_copy(user=user, pk=solve.version.scenario_id).document.get("measures") or []
    return measures_that_fit(solve.version.document | {"measures": measures})


def visible_schemes(*, user: User) -> QuerySet[BuildingScheme]:
    teams = teams_where(user, SEE_PLANS)
    return BuildingScheme.objects.filter(search__solve__version__scenario__team__in=teams).defer("solution")


def get_scheme(*, user: User, pk: int) -> BuildingScheme:
    return found(visible_schemes(user=user), pk=pk)


def schemes_of(*, user: User, solve: Solve) -> list[BuildingScheme]:
    """Those of the latest search, the cheapest first."""
    search = latest_search(user=user, solve=solve, goal=Goal.BUILDING)
    return list(search.schemes.defer("solution")) if search else []


def construction_in(scheme: BuildingScheme) -> list[Construction]:
    """In the order of its `needs`."""
    scenario = parsed(scheme.search.document)
    measures = {measure.id: measure for measure in scenario.measures}
    return [construction_of(scenario, measures[need["measure"]]) for need in scheme.needs]


def built_document(scheme: BuildingScheme) -> Document:
    return remembering(built(scheme.search.document, scheme.measures), construction_in(scheme))


@transaction.atomic
def open_as_branch(*, user: User, scheme: BuildingScheme, name: str) -> Scenario:
    """A private scenario. Its first version is the one that did not fit; its second is built, and has the timetable."""
    branch = branch_version(user=user, version=scheme.search.solve.version, name=name, private=True).scenario
    document = built_document(scheme) | {"name": branch.document["name"]}
    branch = edit_scenario(user=user, scenario=branch, edits=differences(branch.document, document))
    message = storable(messages.BUILT(measures=[one.name for one in construction_in(scheme)]))
    keep_timetable(user, freeze_version(user=user, scenario=branch, message=message), scheme.solution)
    scheme.branch = branch
    BuildingScheme.objects.filter(pk=scheme.pk).update(branch=branch)
    return branch
