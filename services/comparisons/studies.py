"""A study is an analysis too slow for a page, which a worker computes. This starts one and reads its result."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from hashlib import sha256
from typing import Any

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction

from services.comparisons.models import Study
from services.comparisons.sides import Side
from services.jobs.actions import request_stop, submit
from services.jobs.models import State
from solver.analysis.delays import Disturbance, MeanDelays, Robustness
from solver.analysis.journeys import Matrix, Travel

STUDIES_KEPT = 12
"""For each user."""


@dataclass(frozen=True)
class StudyRequest:
    sides: Sequence[Side]
    kind: Study.Kind
    parameters: dict[str, Any]

    @classmethod
    def travel_times(cls, sides: Sequence[Side], travel: Travel, stations: Sequence[str]) -> "StudyRequest":
        return cls(sides, Study.Kind.TRAVEL_TIMES, asdict(travel) | {"stations": list(stations)})

    @classmethod
    def delays(cls, sides: Sequence[Side], disturbance: Disturbance) -> "StudyRequest":
        return cls(sides, Study.Kind.DELAYS, asdict(disturbance))

    @property
    def fingerprint(self) -> str:
        seen = [(side.solve and side.solve.pk, list(side.plan.times.items())) for side in self.sides]
        return sha256(json.dumps([self.kind, self.parameters, seen]).encode()).hexdigest()


def study_of(*, user: User, question: StudyRequest) -> Study | None:
    """The user's own latest attempt at exactly this. The sides prove that they may still see the timetables."""
    return Study.objects.filter(created_by=user, fingerprint=question.fingerprint).exclude(stop_requested=True).first()


@transaction.atomic
def request_study(*, user: User, question: StudyRequest) -> Study:
    """A user has one study under way at a time, so that nobody can crowd out the team's solves."""
    study = study_of(user=user, question=question)
    if study and study.state != State.FAILED:
        return study
    own = Study.objects.filter(created_by=user).defer("outcomes")
    for earlier in own.filter(state__in=(State.QUEUED, State.RUNNING)):
        request_stop(earlier)
    own.filter(pk__in=list(own.values_list("pk", flat=True)[STUDIES_KEPT - 1 :])).exclude(state=State.RUNNING).delete()
    study = Study(
        kind=question.kind,
        before=question.sides[0].solve if len(question.sides) > 1 else None,
        after=question.sides[-1].solve,
        parameters=question.parameters,
        fingerprint=question.fingerprint,
        created_by=user,
    )
    submit(study)
    return study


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
