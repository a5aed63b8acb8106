"""Makes a dossier's files in the worker."""

from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from services.comparisons.sides import solve_side
from services.dossiers.demand import working_demands
from services.dossiers.models import Edition, EditionFiles
from services.dossiers.outline import Outline, VariantChoice
from services.errors import RefusedError
from services.jobs.attempt import Attempt
from services.remedies.built import built_in
from solver.analysis.rates import Rates
from solver.model.errors import BadInputError
from solver.reports.dossier import dossier_files
from solver.reports.dossier.contents import Contents, Variant
from solver.text.languages import reading_in
from solver.text.message import joined, phrase


class _StoppedError(Exception):
    pass


def run_edition(attempt: Attempt[Edition]) -> None:
    edition = attempt.job

    def on_progress(share: float) -> None:
        if attempt.should_stop() or not attempt.save(progress=share):
            raise _StoppedError

    @transaction.atomic
    def store(pdf: bytes, workbook: bytes) -> None:
        if attempt.save(progress=1):
            EditionFiles.objects.update_or_create(edition=edition, defaults={"pdf": pdf, "xlsx": workbook})
            EditionFiles.objects.filter(edition__dossier=edition.dossier_id, pk__lt=edition.pk).delete()

    with suppress(_StoppedError), reading_in(Outline.of(edition.outline).language):
        pdf, workbook = dossier_files(_contents(edition), on_progress)
        attempt.patiently(lambda: store(pdf, workbook))


def _contents(edition: Edition) -> Contents:
    outline = Outline.of(edition.outline)
    today, *variants = (_variant(edition, choice) for choice in outline.choices.values())
    return Contents(
        title=outline.title,
        author=outline.author,
        date=timezone.localdate(edition.created_at),
        summary=outline.summary,
        conclusion=outline.conclusion,
        assumptions=outline.assumptions,
        today=today,
        variants=variants,
        asked_day=outline.day,
        hour_s=outline.hour * 3600,
        corridors=outline.corridors,
        hubs=outline.hubs,
        rates=Rates(**edition.rates),
        newer_demands=working_demands(edition.created_by, edition.dossier, outline) if edition.created_by else (),
    )


def _variant(edition: Edition, choice: VariantChoice) -> Variant:
    """As the user who asked may see it."""
    with suppress(RefusedError):
        if edition.created_by:
            side = solve_side(user=edition.created_by, pk=choice.solve)
            return Variant(
                name=choice.name,
                text=choice.text,
                plan=side.plan.only(side.plan.times),
                source=joined(", ", [side.scenario.name, side.version.caption]),
                built=built_in(side.version.document),
                broken_rules=len(side.given.violations) if side.given else 0,
            )
    raise BadInputError.at(choice.name, phrase("its timetable is gone; choose another"))
