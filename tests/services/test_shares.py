"""Teams share the workers."""

import pytest

from services.errors import WrongStateError
from services.imports.actions import start_import
from services.jobs.actions import claim_next, end
from services.jobs.models import State, Worker, job_kinds
from services.jobs.selectors import missing_parts
from services.jobs.shares import LONGEST_QUEUE, path_to_team
from services.scenarios.actions import create_scenario
from services.solves.actions import solve_working_copy
from services.solves.models import Solve
from services.solves.options import SolveOptions
from tests.two_operators import two_operators


def ask(user, count):
    scenario = create_scenario(user=user, team=user.memberships.get().team, document=two_operators())
    return [solve_working_copy(user=user, scenario=scenario, options=SolveOptions()) for _ in range(count)]


def hire(count):
    return [Worker.objects.create(host="another host", pid=pid) for pid in range(count)]


def test_every_kind_of_job_belongs_to_a_team():
    paths = {kind: path_to_team(kind) for kind in job_kinds()}
    assert paths[Solve] == "version__scenario__team"


def test_teams_take_turns_on_one_worker(planner, outsider):
    ours, theirs, (worker,) = ask(planner, 3), ask(outsider, 2), hire(1)
    order = []
    while job := claim_next(worker):
        order.append(job)
        end(job, State.FINISHED)
    assert order == [ours[0], theirs[0], ours[1], theirs[1], ours[2]]


def test_the_only_team_gets_every_worker(planner):
    assert ask(planner, 3) == list(map(claim_next, hire(3)))


def test_one_of_several_teams_leaves_a_worker_free(planner, outsider):
    ours, workers = ask(planner, 3), hire(3)
    assert list(map(claim_next, workers)) == [*ours[:2], None]
    assert ask(outsider, 1) == [claim_next(workers[2])]


def test_the_share_can_be_set(planner, settings):
    settings.TEAM_WORKERS = 1
    assert [ask(planner, 2)[0], None, None] == list(map(claim_next, hire(3)))


def test_a_team_cannot_fill_the_queue(planner, outsider, version):
    Solve.objects.bulk_create(Solve(version=version) for _ in range(LONGEST_QUEUE))
    with pytest.raises(WrongStateError, match="100 jobs waiting"):
        ask(planner, 1)
    ask(outsider, 1)
    assert Solve.objects.count() == LONGEST_QUEUE + 1
    assert upload(planner).state == State.QUEUED


def upload(user):
    return start_import(user=user, team=user.memberships.get().team, name="file.json", content=b"{}")


def beside(worker):
    return Worker.objects.create(host=worker.host, pid=100 + worker.pid, beside=worker)


def test_a_side_worker_takes_only_short_jobs_even_of_a_team_that_has_its_share(planner, settings):
    settings.TEAM_WORKERS = 1
    solves, (worker,) = ask(planner, 3), hire(1)
    side, short = beside(worker), upload(planner)
    assert [claim_next(worker), claim_next(side), claim_next(side)] == [solves[0], short, None]


def test_side_workers_do_not_count_as_workers_for_solves(planner, outsider):
    solves, workers = ask(planner, 3), hire(2)
    for worker in workers:
        beside(worker)
    assert list(map(claim_next, workers)) == [solves[0], None]
    Worker.objects.filter(beside=None).delete()
    assert missing_parts() == ["worker"]
