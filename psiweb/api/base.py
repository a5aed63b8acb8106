"""What all views and input serializers share."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.response import Response
from rest_framework.views import APIView

from solver.text.languages import LANGUAGES


class Pagination(LimitOffsetPagination):
    default_limit = 100
    max_limit = 1000


class Sentence(serializers.CharField):
    """Hands a message on to the renderer, where a `CharField` would leave only its English."""

    def to_representation(self, value: Any) -> Any:
        return value


class Input(serializers.Serializer[Any]):
    """Refuses unknown keys, since a misspelt option that is passed over looks like one that has no effect."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [key for key in data if key not in self.fields]):
            raise serializers.ValidationError({key[:100]: [self._advice(key[:100])] for key in unknown[:20]})
        return super().to_internal_value(data)

    def _advice(self, key: str) -> str:
        nearest = get_close_matches(key, list(self.fields), n=1)
        return f"unknown key; did you mean {nearest[0]}?" if nearest else f"unknown key; use {', '.join(self.fields)}"

    @classmethod
    def read(cls, data: Any) -> dict[str, Any]:
        serializer = cls(data=data)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)


class LanguageSerializer(Input):
    language = serializers.ChoiceField(
        list(LANGUAGES),
        required=False,
        help_text="Of a PDF or a workbook to be read by people. With a token, `en` by default.",
    )


class View(APIView):
    pagination_class = Pagination

    @property
    def user(self) -> User:
        """Never anonymous: such requests are turned away before they reach a view."""
        return cast(User, self.request.user)

    @property
    def body(self) -> Any:
        return self.request.data

    def filters(self, serializer: type[Input]) -> dict[str, Any]:
        """The query's parameters, besides those of `page_of`."""
        return serializer.read(
            {key: value for key, value in self.request.GET.items() if key not in ("limit", "offset")}
        )

    def page_of(self, rows: QuerySet[Any], serializer: type[serializers.Serializer[Any]]) -> Response:
        pagination = self.pagination_class()
        page = pagination.paginate_queryset(rows, self.request, self)
        return pagination.get_paginated_response(serializer(page, many=True, context={"user": self.user}).data)
