from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import operation
from services.errors import NotFoundError
from services.jobs.models import State
from services.remedies.actions import apply_remedy, seek_remedies, stop_seeking, undo_remedy
from services.remedies.models import Remedy
from services.remedies.selectors import (
    RemedyState,
    get_remedy,
    latest_search,
    remedied_document,
    remedies_of,
    state_of_remedy,
)
from services.scenarios.parsing import parsed
from services.scenarios.selectors import working_copy
from services.solves.models import Solve
from services.solves.selectors import get_solve, timetable_view
from services.teams.rules import SEE_PLANS, may
from solver.diagnose.waits import Piece, Wait, explain_waits
from solver.formats.timetable import train_documents
from solver.model.clock import format_clock, to_minutes
from solver.model.rollout import roll_out


class SeekSerializer(Input):
    time_limit = serializers.FloatField(required=False, help_text="Seconds; 60 by default.")


class RemedySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    kind = serializers.CharField(
        help_text="`widen`, `give_up_connection`, `give_up_symmetry`, `cancel_train`, `cut_short`, `drop_run`, "
        "`save_vehicle`, or `as_it_is` for a timetable that needs no change."
    )
    title = Sentence()
    changes = serializers.ListField(child=Sentence())
    effects = serializers.ListField(child=Sentence(), help_text="Who suffers, and by how much.")
    runs = serializers.ListField(child=serializers.CharField())
    harm = serializers.FloatField(help_text="In minutes of one train.")
    edits = serializers.ListField(child=serializers.DictField())
    standing = serializers.SerializerMethodField(help_text="`open`, `applied`, or `overtaken` by other edits.")
    solve = serializers.IntegerField(source="outcome_id", allow_null=True, help_text="Its timetable, once applied.")

    def get_standing(self, remedy: Remedy) -> RemedyState:
        return state_of_remedy(remedy, self.context["document"])


class PreviewSerializer(RemedySerializer):
    trains = serializers.SerializerMethodField(help_text="As in a timetable file.")

    def get_trains(self, remedy: Remedy) -> list[dict[str, Any]]:
        return train_documents(roll_out(parsed(remedied_document(remedy)), remedy.solution))


class SearchSerializer(serializers.Serializer[Any]):
    state = serializers.ChoiceField(State.choices, allow_null=True, help_text="Null until remedies are sought.")
    remedies = RemedySerializer(many=True)


class WaitSerializer(serializers.Serializer[Any]):
    piece = serializers.ChoiceField([piece.value for piece in Piece])
    run = serializers.CharField()
    node = serializers.CharField()
    link = serializers.CharField(allow_null=True)
    time = serializers.CharField()
    minutes = serializers.FloatField()
    count = serializers.IntegerField()
    excess = serializers.FloatField()
    held_by = serializers.DictField(allow_null=True, help_text="`run` and `repetition`, or `link`, where it is either.")
    text = Sentence()


class RemedyView(View):
    def in_working_copy(self, solve: Solve) -> dict[str, Any]:
        return {"document": working_copy(user=self.user, pk=solve.version.scenario_id).document}

    def search_of(self, solve: Solve, status: HTTPStatus = HTTPStatus.OK) -> Response:
        search = latest_search(user=self.user, solve=solve)
        found = {"state": search.state if search else None, "remedies": remedies_of(user=self.user, solve=solve)}
        return Response(SearchSerializer(found, context=self.in_working_copy(solve)).data, status=status)

    def current(self, remedy: Remedy, serializer: type[RemedySerializer] = RemedySerializer) -> Response:
        return Response(serializer(remedy, context=self.in_working_copy(remedy.solve)).data)


class Remedies(RemedyView):
    @operation("list_remedies", SearchSerializer, tags=["remedies"])
    def get(self, request: Request, pk: int) -> Response:
        """The least harmful first. The list grows while the search runs."""
        return self.search_of(get_solve(user=self.user, pk=pk))

    @operation("seek_remedies", SearchSerializer, status=202, takes=SeekSerializer, tags=["remedies"])
    def post(self, request: Request, pk: int) -> Response:
        """409 unless the solve has ended without a timetable."""
        solve = get_solve(user=self.user, pk=pk)
        seek_remedies(user=self.user, solve=solve, **SeekSerializer.read(self.body))
        return self.search_of(solve, HTTPStatus.ACCEPTED)


class StopSeeking(RemedyView):
    @operation("stop_seeking_remedies", SearchSerializer, tags=["remedies"])
    def post(self, request: Request, pk: int) -> Response:
        solve = get_solve(user=self.user, pk=pk)
        stop_seeking(user=self.user, solve=solve)
        return self.search_of(solve)


class OneRemedy(RemedyView):
    @operation("get_remedy", PreviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """With the checked timetable that proves it."""
        return self.current(get_remedy(user=self.user, pk=pk), PreviewSerializer)


class Apply(RemedyView):
    @operation("apply_remedy", RemedySerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Edits the working copy. 409 if one of the remedy's elements has changed meanwhile."""
        remedy = get_remedy(user=self.user, pk=pk)
        apply_remedy(user=self.user, remedy=remedy)
        return self.current(remedy)


class Undo(RemedyView):
    @operation("undo_remedy", RemedySerializer)
    def post(self, request: Request, pk: int) -> Response:
        remedy = get_remedy(user=self.user, pk=pk)
        undo_remedy(user=self.user, remedy=remedy)
        return self.current(remedy)


class Waits(View):
    @operation("list_waits", WaitSerializer(many=True), tags=["solves"])
    def get(self, request: Request, pk: int) -> Response:
        """Each piece of the timetable's excess and what holds it, the dearest first. For planners."""
        solve = get_solve(user=self.user, pk=pk)
        if not may(self.user, SEE_PLANS, solve.team):
            raise NotFoundError("There are no such waits.")
        view = timetable_view(user=self.user, solve=solve)
        return Response(list(map(_described, explain_waits(view.scenario, view.require_solution()))))


def _described(wait: Wait) -> dict[str, Any]:
    holder = wait.holder
    run, repetition = holder.train if holder and holder.train else (None, None)
    return {
        **{key: getattr(wait, key) for key in ("piece", "run", "node", "link", "count", "excess", "text")},
        "time": format_clock(wait.time_s),
        "minutes": to_minutes(wait.duration_s),
        "held_by": holder and {"run": run, "repetition": repetition, "link": holder.link},
    }


urlpatterns = [
    path("solves/<int:pk>/remedies/", Remedies.as_view(), name="remedies"),
    path("solves/<int:pk>/remedies/stop/", StopSeeking.as_view(), name="stop_seeking"),
    path("solves/<int:pk>/waits/", Waits.as_view(), name="waits"),
    path("remedies/<int:pk>/", OneRemedy.as_view(), name="remedy"),
    path("remedies/<int:pk>/apply/", Apply.as_view(), name="apply_remedy"),
    path("remedies/<int:pk>/undo/", Undo.as_view(), name="undo_remedy"),
]
