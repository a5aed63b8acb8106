from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from services.comments.actions import delete_comment, edit_comment, reply, set_resolved, start_thread
from services.comments.models import SubjectKind
from services.comments.selectors import get_comment, get_thread, visible_threads
from services.scenarios.selectors import get_scenario

TAGS = ["comments"]


class CommentSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    author = serializers.CharField(allow_null=True)
    text = serializers.CharField()
    mentions = serializers.ListField(child=serializers.CharField())
    created_at = serializers.DateTimeField()
    edited_at = serializers.DateTimeField(allow_null=True)


class ThreadSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    scenario = serializers.IntegerField(source="scenario_id")
    kind = serializers.CharField()
    ref = serializers.CharField()
    repetition = serializers.IntegerField(allow_null=True)
    subject = serializers.CharField(source="*")
    resolved_at = serializers.DateTimeField(allow_null=True)
    resolved_by = serializers.CharField(allow_null=True)
    comments = CommentSerializer(many=True)


class TextSerializer(Input):
    text = serializers.CharField(help_text="`@username` mentions somebody.")


class NewThreadSerializer(TextSerializer):
    kind = serializers.ChoiceField(SubjectKind.values)
    ref = serializers.CharField(
        default="", allow_blank=True, trim_whitespace=False, help_text="A run's or node's id, or a version's number."
    )
    repetition = serializers.IntegerField(allow_null=True, default=None, help_text="For a train, counted from 1.")


class ThreadFilterSerializer(Input):
    kind = serializers.CharField(required=False)
    ref = serializers.CharField(required=False, trim_whitespace=False)
    open = serializers.BooleanField(required=False, source="resolved_at__isnull")


class Threads(View):
    @operation("list_threads", ThreadSerializer(many=True), parameters=[ThreadFilterSerializer], tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        scenario = get_scenario(user=self.user, pk=pk)
        threads = visible_threads(user=self.user).filter(scenario=scenario, **self.filters(ThreadFilterSerializer))
        return self.page_of(threads, ThreadSerializer)

    @operation("start_thread", ThreadSerializer, status=201, takes=NewThreadSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Only planners and admins see it."""
        scenario = get_scenario(user=self.user, pk=pk)
        thread = start_thread(user=self.user, scenario=scenario, **NewThreadSerializer.read(self.body))
        return Response(ThreadSerializer(thread).data, status=HTTPStatus.CREATED)


class OneThread(View):
    @operation("get_thread", ThreadSerializer, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        return Response(ThreadSerializer(get_thread(user=self.user, pk=pk)).data)


class Replies(View):
    @operation("reply", CommentSerializer, status=201, takes=TextSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """It opens a resolved thread again."""
        comment = reply(user=self.user, thread=get_thread(user=self.user, pk=pk), **TextSerializer.read(self.body))
        return Response(CommentSerializer(comment).data, status=HTTPStatus.CREATED)


class Resolve(View):
    @operation("resolve_thread", ThreadSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        thread = set_resolved(user=self.user, thread=get_thread(user=self.user, pk=pk), resolved=True)
        return Response(ThreadSerializer(thread).data)


class Reopen(View):
    @operation("reopen_thread", ThreadSerializer, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        thread = set_resolved(user=self.user, thread=get_thread(user=self.user, pk=pk), resolved=False)
        return Response(ThreadSerializer(thread).data)


class OneComment(View):
    @operation("edit_comment", CommentSerializer, takes=TextSerializer, tags=TAGS)
    def put(self, request: Request, pk: int) -> Response:
        comment = get_comment(user=self.user, pk=pk)
        comment = edit_comment(user=self.user, comment=comment, **TextSerializer.read(self.body))
        return Response(CommentSerializer(comment).data)

    @operation("delete_comment", None, status=204, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        delete_comment(user=self.user, comment=get_comment(user=self.user, pk=pk))
        return Response(status=HTTPStatus.NO_CONTENT)


urlpatterns = [
    path("scenarios/<int:pk>/threads/", Threads.as_view(), name="threads"),
    path("threads/<int:pk>/", OneThread.as_view(), name="thread"),
    path("threads/<int:pk>/comments/", Replies.as_view(), name="replies"),
    path("threads/<int:pk>/resolve/", Resolve.as_view(), name="resolve_thread"),
    path("threads/<int:pk>/reopen/", Reopen.as_view(), name="reopen_thread"),
    path("comments/<int:pk>/", OneComment.as_view(), name="comment"),
]
