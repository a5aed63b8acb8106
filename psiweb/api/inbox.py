from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, Sentence, View
from psiweb.api.describing import operation
from services.inbox.actions import mark_read
from services.inbox.selectors import unread_notifications, visible_notifications


class NotificationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    team = serializers.CharField(source="membership.team.slug")
    kind = serializers.CharField()
    title = Sentence()
    text = Sentence()
    path = serializers.CharField(help_text="The page that it leads to.")
    created_at = serializers.DateTimeField()
    read_at = serializers.DateTimeField(allow_null=True)


class InboxFilterSerializer(Input):
    unread = serializers.BooleanField(default=False)


class ReadSerializer(Input):
    ids = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=2**63 - 1), max_length=1000, required=False
    )


class UnreadSerializer(serializers.Serializer[Any]):
    unread = serializers.IntegerField()


class Notifications(View):
    @operation("list_notifications", NotificationSerializer(many=True), parameters=[InboxFilterSerializer])
    def get(self, request: Request) -> Response:
        """The caller's, from all of their teams, newest first."""
        select = unread_notifications if self.filters(InboxFilterSerializer)["unread"] else visible_notifications
        return self.page_of(select(user=self.user), NotificationSerializer)


class Read(View):
    @operation("mark_read", UnreadSerializer, takes=ReadSerializer)
    def post(self, request: Request) -> Response:
        """Those with these ids, or else all."""
        mark_read(user=self.user, **ReadSerializer.read(self.body))
        return Response({"unread": unread_notifications(user=self.user).count()})


urlpatterns = [
    path("inbox/", Notifications.as_view(), name="inbox"),
    path("inbox/read/", Read.as_view(), name="inbox_read"),
]
