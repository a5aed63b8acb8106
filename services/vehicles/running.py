"""The search for a timetable with a vehicle fewer, in the worker."""

from django.db import transaction

from services.fields import storable
from services.jobs.attempt import Attempt
from services.remedies.models import RemedySearch
from services.scenarios.edits import differences
from services.solves.selectors import plan_of
from services.vehicles.models import SAVE_VEHICLE, SavingSearch
from solver.engine.monitor import Monitor
from solver.model.result import Options
from solver.remedies.saving.proposal import proposal_of
from solver.remedies.saving.search import seek_saving


def save_vehicle(attempt: Attempt[RemedySearch]) -> None:
    search, solve = SavingSearch.objects.get(job=attempt.job), attempt.job.solve
    plan, document = plan_of(solve), solve.version.document
    asked = search.fleet, plan.scenario.choose_day(search.day), search.least_turn_s
    monitor = Monitor(Options(time_limit_s=attempt.job.time_limit), should_stop=attempt.should_stop)
    saving = seek_saving(plan, *asked, monitor, on_step=lambda step: attempt.save(step=step))
    proposal = None if saving.solution is None else proposal_of(document, plan, saving.solution, *asked)

    @transaction.atomic
    def store() -> None:
        if attempt.interrupted or not attempt.save():
            return
        if proposal:
            search.remedy = solve.remedies.create(
                kind=SAVE_VEHICLE,
                title=storable(proposal.title),
                changes=proposal.changes,
                effects=proposal.effects,
                runs=proposal.runs,
                harm=proposal.harm,
                edits=list(map(vars, differences(document, proposal.document))),
                solution=proposal.solution,
            )
        search.status, search.reasons, search.ways_out = saving.status, saving.reasons, saving.ways_out
        search.save()

    attempt.patiently(store)
