"""A study is an analysis too slow for a page, which a worker computes. This starts one and reads its result."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import timedelta
from hashlib import sha256
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from services.comparisons.models import Study
from services.comparisons.passengers import Pricing
from services.comparisons.sides import Side
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from services.scenarios.models import Scenario
from solver.analysis.delays import Disturbance, MeanDelays, Robustness
from solver.analysis.journeys import Matrix, Travel
from solver.analysis.passengers import PassengerDay

STUDIES_KEPT = 12
"""For each user."""
_FETCHED_WITHIN = timedelta(minutes=10)
"""A script that waits for more than those has so long to fetch each."""


@dataclass(frozen=True)
class StudyRequest:
    sides: Sequence[Side]
    kind: Study.Kind
    parameters: dict[str, Any]
    scenario: Scenario | None = None
    """Needed only where there are no sides."""

    @classmethod
    def travel_times(cls, sides: Sequence[Side], travel: Travel, stations: Sequence[str]) -> "StudyRequest":
        return cls(sides, Study.Kind.TRAVEL_TIMES, asdict(travel) | {"stations": list(stations)})

    @classmethod
    def delays(cls, sides: Sequence[Side], disturbance: Disturbance) -> "StudyRequest":
        return cls(sides, Study.Kind.DELAYS, asdict(disturbance))

    @classmethod
    def passengers(cls, pricing: Pricing) -> "StudyRequest":
        source = pricing.sources[pricing.chosen]
        seen = {"revision": source.revision, "sees_demand": pricing.sees_demand}
        return cls(pricing.sides, Study.Kind.PASSENGERS, {"day": pricing.day, "demand": pricing.chosen, **seen})

    @property
    def fingerprint(self) -> str:
        seen = [(side.solve and side.solve.pk, list(side.plan.times.items())) for side in self.sides]
        return sha256(json.dumps([self.kind, self.parameters, seen]).encode()).hexdigest()


def study_of(*, user: User, question: StudyRequest) -> Study | None:
    """The user's own latest attempt at exactly this. The sides prove that they may still see the timetables."""
    same = Study.objects.filter(created_by=user, fingerprint=question.fingerprint, stop_requested=False)
    return same.exclude(kind=Study.Kind.PAGE, state=State.FINISHED, reply=None).first()  # Backups hold no replies.


@transaction.atomic
def request_study(*, user: User, question: StudyRequest, beside_others: bool = False) -> Study:
    """A user has one under way at a time, besides downloads: whoever opens another page has left the last.

    A script may wait for several, each asked for `beside_others`.
    """
    study = study_of(user=user, question=question)
    if study and study.state != State.FAILED:
        return study
    own = Study.objects.filter(created_by=user).exclude(kind=Study.Kind.DOWNLOAD).defer("outcomes")
    for earlier in () if beside_others else own.filter(state__in=(State.QUEUED, State.RUNNING)):
        request_stop(earlier)
    older = own.filter(pk__in=list(own.values_list("pk", flat=True)[STUDIES_KEPT - 1 :]))
    if beside_others:
        older = older.filter(ended_at__lt=timezone.now() - _FETCHED_WITHIN)
    older.exclude(state=State.RUNNING).delete()
    study = Study(
        kind=question.kind,
        before=question.sides[0].solve if len(question.sides) > 1 else None,
        after=question.sides[-1].solve if question.sides else None,
        scenario_id=question.scenario.pk if question.scenario else None,
        parameters=question.parameters,
        fingerprint=question.fingerprint,
        created_by=user,
    )
    submit(study)
    return study


def passenger_days(pricing: Pricing) -> list[PassengerDay] | None:
    """For each side. None where that takes a worker, and none has answered yet."""
    if not pricing.is_slow:
        return list(map(pricing.day_of, pricing.sides))
    study = study_of(user=pricing.user, question=StudyRequest.passengers(pricing))
    return None if study is None or study.outcomes is None else list(map(PassengerDay.from_lists, study.outcomes))


def matrices_of(study: Study) -> list[Matrix]:
    stations = study.parameters["stations"]
    return [
        Matrix(stations=stations, **{name: np.array(rows, dtype=float) for name, rows in outcome.items()})
        for outcome in study.outcomes
    ]


def robustness_of(study: Study) -> list[Robustness]:
    return [
        Robustness(MeanDelays(**outcome["whole"]), {line: MeanDelays(**of) for line, of in outcome["lines"].items()})
        for outcome in study.outcomes
    ]
