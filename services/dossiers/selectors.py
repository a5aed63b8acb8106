"""A dossier shows unpublished timetables and every operator's trains, so only planners know of it."""

from dataclasses import asdict, replace

from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.dossiers.demand import demand_digest
from services.dossiers.models import Dossier, Edition, EditionFiles
from services.dossiers.outline import LONGEST, MOST_VARIANTS, Outline, VariantChoice
from services.errors import found
from services.jobs.models import State
from services.scenarios.messages import SPARE_PATHS
from services.scenarios.models import Scenario
from services.scenarios.parsing import parsed_version
from services.solves.models import Solve
from services.solves.selectors import visible_solves
from services.teams.models import Team
from services.teams.rates import rates_of
from services.teams.rules import SEE_PLANS, require, teams_where
from solver.analysis.construction import improvements
from solver.model.timetable import Status
from solver.reports.dossier.choosing import suggested_corridors, suggested_hubs
from solver.text.languages import readers_code
from solver.text.message import phrase, said

_MOST_CORRECTIONS = 12


def visible_dossiers(*, user: User) -> QuerySet[Dossier]:
    rows = Dossier.objects.filter(scenario__team__in=teams_where(user, SEE_PLANS))
    return rows.select_related("scenario__team", "saved_by").defer("scenario__document")


def dossier_of(*, user: User, scenario: Scenario) -> Dossier | None:
    require(user, SEE_PLANS, scenario.team)
    return visible_dossiers(user=user).filter(scenario=scenario).first()


def outline_of(*, user: User, scenario: Scenario) -> Outline:
    """The one that was saved, or else one to start from."""
    dossier = dossier_of(user=user, scenario=scenario)
    return Outline.of(dossier.outline) if dossier else _suggested(user, scenario)


def timetables_for_dossier(*, user: User, team: Team) -> QuerySet[Solve]:
    """Those whose times no longer change."""
    solves = visible_solves(user=user).filter(version__scenario__team=team, result__revision__gt=0)
    return solves.exclude(state__in=(State.QUEUED, State.RUNNING))


def finished_edition(dossier: Dossier) -> Edition | None:
    return dossier.editions.filter(files__isnull=False).first()


def is_up_to_date(*, user: User, edition: Edition) -> bool:
    rates = asdict(rates_of(user=user, team=edition.dossier.scenario.team))
    outline = Outline.of(edition.dossier.outline)
    demand = demand_digest(user, edition.dossier, outline)
    return (Outline.of(edition.outline), edition.rates, edition.demand) == (outline, rates, demand)


def file_of(*, user: User, scenario: Scenario, format: str) -> tuple[str, bytes]:
    """The title and the content of the last finished edition's `pdf` or `xlsx`."""
    dossier = found(visible_dossiers(user=user), scenario=scenario)
    files = found(EditionFiles.objects.select_related("edition").order_by("-pk"), edition__dossier=dossier)
    return files.edition.outline["title"], bytes(getattr(files, format))


def _suggested(user: User, scenario: Scenario) -> Outline:
    """The variants are the scenario's branches, and its own latest timetable unless that is today's."""
    solves = timetables_for_dossier(user=user, team=scenario.team).filter(version__is_works=False)
    own = list(solves.filter(version__scenario=scenario).order_by("pk"))
    title, author = scenario.name[: LONGEST["title"]], scenario.team.name[: LONGEST["author"]]
    bare = Outline(title=title, author=author, language=readers_code())
    if not own:
        return bare
    today = _today_among(own)
    branches = Scenario.objects.filter(versions__parent__scenario=scenario, archived_at=None).exclude(pk=scenario.pk)
    latest = [solves.filter(version__scenario=pk).first() for pk in sorted(set(branches.values_list("pk", flat=True)))]
    latest = [solve for solve in latest if solve and not SPARE_PATHS.made(solve.version.message)]
    # Imported or corrected times are no variant to offer once it is proven that their version has no timetable.
    newest = None if own[-1].version.solves.filter(result__status=Status.INFEASIBLE).exists() else own[-1]
    variants = [solve for solve in (newest, *latest) if solve and solve.version != today.version][-MOST_VARIANTS:]
    before, *after = (parsed_version(solve.version) for solve in (today, *variants))
    built = {change.place for one in after for change in improvements(before, one)}
    corridors = suggested_corridors(after[-1] if after else before, built)
    return replace(
        bare,
        today=VariantChoice(solve=today.pk, name=said(phrase("Today"))),
        variants=tuple(VariantChoice(solve=one.pk, name=variant_name(n)) for n, one in enumerate(variants)),
        corridors=tuple(corridor.nodes for corridor in corridors),
        hubs=tuple(suggested_hubs(before)[:1]),
    )


def _today_among(solves: list[Solve]) -> Solve:
    """The last of the first few in a row that have the same runs, since a study begins by correcting the network."""
    today, runs = solves[0], parsed_version(solves[0].version).runs.keys()
    for solve in solves[1:_MOST_CORRECTIONS]:
        if parsed_version(solve.version).runs.keys() != runs:
            break
        today = solve
    return today


def variant_name(position: int) -> str:
    return said(phrase("Variant {letter}", letter=chr(ord("A") + position)))
