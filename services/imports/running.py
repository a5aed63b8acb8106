"""An import in the worker."""

from contextlib import suppress
from dataclasses import asdict, replace
from time import monotonic
from typing import Any

from services.imports.models import Import, Upload
from services.imports.options import restored
from services.jobs.attempt import Attempt
from solver.formats.documents import Document
from solver.formats.imports import FileKind, ImportOptions, Question, Survey, import_file, survey
from solver.model.errors import BadInputError
from solver.model.rollout import first_times
from solver.text.message import phrase

REPORT_EVERY_S = 0.2


class _UnwantedError(Exception):
    pass


def run_import(attempt: Attempt[Import]) -> None:
    if (upload := Upload.objects.filter(job=attempt.job).first()) is None:
        return
    try:
        with suppress(_UnwantedError):
            _read(attempt, bytes(upload.content), restored(attempt.job.options))
    except BadInputError as error:
        attempt.save(faults=[asdict(fault) for fault in error.faults])
        raise


def _read(attempt: Attempt[Import], content: bytes, options: ImportOptions) -> None:
    name, reported_at = attempt.job.name, 0.0

    def on_progress(share: float, step: str) -> None:
        nonlocal reported_at
        if attempt.should_stop():
            raise _UnwantedError
        if monotonic() - reported_at >= REPORT_EVERY_S:
            # Only the English is kept, by which the page looks up its translation.
            attempt.save(progress=share, step=step[:40])
            reported_at = monotonic()

    on_progress(0, phrase("Opening the file"))
    # The choices are stored first: a feed without trains for one choice may have some for another.
    offered = survey(content, replace(options, agencies=(), lines=()), name=name)
    attempt.save(kind=offered.kind, choices=_choices(offered) if offered.kind == FileKind.GTFS else None)
    if offered.kind == FileKind.TABLE:
        attempt.save(tables=offered.tables, questions=[_question(each) for each in offered.questions] or None)
    imported = import_file(
        content,
        options,
        name=name,
        progress=on_progress,
        network=attempt.job.network.document if attempt.job.network else None,
        on_matches=lambda matches: attempt.save(matches=[match._asdict() for match in matches]),
        before_cut=lambda document: attempt.save(whole_network=_without_runs(document)),
    )
    attempt.save(
        progress=1,
        date=imported.date,
        document=imported.document,
        times=None if imported.trains is None else dict(first_times(imported.scenario, imported.trains)),
        platforms=[(*train.key, train.platforms) for train in imported.trains or () if train.platforms],
        report=[note._asdict() for note in imported.report],
    )


def _without_runs(document: Document) -> Document:
    return {key: document[key] for key in ("format", "name", "nodes", "sections")} | {"runs": []}


def _question(question: Question) -> dict[str, Any]:
    return question._asdict() | {"answers": [answer._asdict() for answer in question.answers]}


def _choices(offered: Survey) -> dict[str, Any]:
    lists = {"modes": offered.modes, "agencies": offered.agencies, "lines": offered.lines}
    dates = {day.isoformat(): trips for day, trips in sorted(offered.dates.items())}
    return {"dates": dates} | {key: [choice._asdict() for choice in choices] for key, choices in lists.items()}
