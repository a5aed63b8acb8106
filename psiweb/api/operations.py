"""The one route by which pages edit."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import partial
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import operation
from psiweb.api.errors import FaultSerializer, is_from_a_page
from services.drafts.actions import UNDO, Performed, perform_and_save, perform_on
from services.drafts.draft import Draft, WorkingCopy
from solver.editing.perform import known_operations
from solver.editing.slots import propagated_slots
from solver.formats.scenario import FaultyScenarioError
from solver.model.errors import BadInputError
from solver.text.words import clock_range


class OperationSerializer(Input):
    operation = serializers.CharField(help_text=f"One of {', '.join([*known_operations(), UNDO])}.")
    arguments = serializers.DictField(default=dict)
    revision = serializers.IntegerField(
        min_value=0, required=False, help_text="The revision that you saw. Later changes to the same fields clash."
    )
    own = serializers.ListField(
        child=serializers.IntegerField(), default=list, max_length=1000, help_text="Later revisions that are yours."
    )
    key = serializers.CharField(
        max_length=100, required=False, help_text="Any text of your own. Sent again with it, the operation lands once."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Only say what would change.")


class PerformedSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField()
    changed = serializers.JSONField(help_text="The kind and id of each element that was added, changed or removed.")
    summary = serializers.JSONField(help_text="The same in a planner's words.")
    notes = serializers.ListField(child=Sentence())
    run = serializers.CharField(allow_null=True, help_text="The run that was made or changed.")
    line = serializers.CharField(allow_null=True, help_text="The line that was made or renamed.")
    slots = serializers.JSONField(help_text="In a dry run, that run's propagated slots; null if they contradict.")
    faults = FaultSerializer(many=True, required=False, help_text="In a dry run, these come in place of the rest.")


class Operations(View):
    """For another kind of draft, override `draft`."""

    def draft(self, pk: int, *, locked: bool) -> Draft:
        return WorkingCopy(self.user, pk, locked=locked)

    @operation("perform_operation", PerformedSerializer, takes=OperationSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Edit as a planner would say it. 409, with both sides in words, if a colleague came first."""
        asked = OperationSerializer.read(self.body)
        if asked["dry_run"]:
            return Response(_try(request, self.draft(pk, locked=False), asked))
        with _worded_for(request):
            performed = perform_and_save(partial(self.draft, pk), **asked)
        return Response(_answer(performed, dry_run=False))


@contextmanager
def _worded_for(request: Request) -> Iterator[None]:
    """A page's faults name stations. A script's keep the ids and places of the file."""
    try:
        yield
    except FaultyScenarioError as error:
        raise (error.on_screen() if is_from_a_page(request) else error) from None


def _try(request: Request, draft: Draft, asked: dict[str, Any]) -> dict[str, Any]:
    """Half-typed input is the usual case, so its faults are an answer and not a refusal."""
    try:
        with _worded_for(request):
            return _answer(perform_on(draft, **asked), dry_run=True)
    except BadInputError as error:
        return {"revision": draft.revision, "faults": [asdict(fault) for fault in error.faults]}


def _answer(performed: Performed, *, dry_run: bool) -> dict[str, Any]:
    outcome = performed.outcome
    slots = propagated_slots(performed.scenario, outcome.selected) if dry_run and outcome.selected else None
    return {
        "revision": performed.revision,
        "changed": [{"kind": edit.kind, "id": edit.id} for edit in outcome.edits],
        "summary": performed.summary,
        "notes": outcome.hints + outcome.notes if dry_run else outcome.notes,
        "run": outcome.selected,
        "line": outcome.line,
        "slots": slots and list(map(clock_range, slots)),
    }


urlpatterns = [path("scenarios/<int:pk>/operations/", Operations.as_view(), name="operations")]
