"""Solves across a scenario's history."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery

from services.jobs.models import State
from services.scenarios.edits import differences
from services.scenarios.history import branch_version, restore_version
from services.scenarios.models import Version
from services.solves.actions import request_solve
from services.solves.models import Result, Solve
from services.solves.options import SolveOptions
from services.solves.selectors import last_timetable, visible_solves
from solver.model.errors import BadInputError
from solver.text.message import phrase

MOST_AT_ONCE = 25


def timetable_of_version(*, user: User, version: Version) -> Solve | None:
    """Its newest solve that has a timetable, or else that of a twin."""
    own = visible_solves(user=user).filter(version=version, result__revision__gt=0).first()
    return own or timetables_of_twins(user=user, versions=[version]).get(version.pk)


def timetables_of_twins(*, user: User, versions: Sequence[Version]) -> dict[int, Solve]:
    """By the id of each version, the newest timetable of an equal one, such as the one that it was saved after."""
    found = twins_solves(visible_solves(user=user), [one.pk for one in versions])
    solves = visible_solves(user=user).in_bulk(found.values())
    return {version: solves[solve] for version, solve in found.items()}


def twins_solves(among: QuerySet[Solve], versions: Sequence[int]) -> dict[int, int]:
    """The same by ids, whoever asks."""
    timetables = among.filter(result__revision__gt=0)
    # Documents are large, so only those of the same revision or of the parent's are compared.
    near = Q(version__revision=OuterRef("revision")) | Q(version__revision=OuterRef("parent__revision"))
    of_twins = timetables.filter(near, version__scenario=OuterRef("scenario"), version__document=OuterRef("document"))
    newest = of_twins.values("pk")[:1]
    found = Version.objects.filter(pk__in=versions).values_list("pk", Subquery(newest))
    return {version: solve for version, solve in found if solve}


@transaction.atomic
def solve_versions(*, user: User, versions: Sequence[Version], options: SolveOptions) -> list[Solve]:
    """Each searches on from its own timetable, or else from its scenario's, so that unrelated trains tend to stay."""
    if not 1 <= len(versions) <= MOST_AT_ONCE:
        raise BadInputError.at("versions", phrase("choose from 1 to {most}", most=MOST_AT_ONCE))
    solves = []
    for version in sorted(versions, key=lambda version: version.pk):
        start = timetable_of_version(user=user, version=version) or last_timetable(user=user, scenario=version.scenario)
        solves.append(request_solve(user=user, version=version, options=options, start_from=start))
    return solves


@transaction.atomic
def branch_with_timetable(*, user: User, version: Version, name: str, private: bool = False) -> Version:
    return _inheriting(user, version, branch_version(user=user, version=version, name=name, private=private))


@transaction.atomic
def restore_with_timetable(*, user: User, version: Version) -> Version:
    return _inheriting(user, version, restore_version(user=user, version=version))


def _inheriting(user: User, version: Version, heir: Version) -> Version:
    """The heir asks for the same, so the version's timetable is its own too. It is not published with it."""
    if differences(version.document, heir.document | {"name": version.document["name"]}):
        return heir  # It has gained paths that were promised since.
    ended = visible_solves(user=user).filter(state__in=(State.FINISHED, State.STOPPED), result__revision__gt=0)
    best = timetable_of_version(user=user, version=version)
    if best and (solve := ended.filter(version=best.version_id).first()) and not heir.solves.exists():
        copy_solve(solve, heir)
    return heir


def copy_solve(solve: Solve, version: Version) -> None:
    """Makes its result the newest of a version that asks for the same."""
    kept = ("state", "options", "source", "elapsed_s", "created_by", "started_at", "ended_at")
    result = Result.objects.get(solve=solve)
    result.solve = Solve.objects.create(version=version, **{name: getattr(solve, name) for name in kept})
    result.save(force_insert=True)
