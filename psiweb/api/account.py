from http import HTTPStatus
from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from psiweb.api.base import Input, View
from psiweb.api.describing import operation
from psiweb.api.library import NameSerializer
from psiweb.throttling import guesses_counted
from services.teams.accounts import change_email, change_password, revoke_api_token
from services.teams.actions import issue_api_token
from services.teams.models import ApiToken
from services.teams.selectors import api_tokens_of
from services.teams.tokens import digest_of


class AccountSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    username = serializers.CharField()
    email = serializers.CharField()


class ConfirmedSerializer(Input):
    current = serializers.CharField(trim_whitespace=False, help_text="The present password.")


class NewPasswordSerializer(ConfirmedSerializer):
    password = serializers.CharField(trim_whitespace=False)
    end_tokens = serializers.BooleanField(default=False, help_text="Also revoke every API token of the caller.")


class NewEmailSerializer(Input):
    current = serializers.CharField(
        trim_whitespace=False, required=False, help_text="The present password, if the account has one."
    )
    email = serializers.EmailField(allow_blank=True)


class TokenSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    created_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField(allow_null=True)


class WantedTokenSerializer(NameSerializer):
    expires_at = serializers.DateTimeField(default=None, allow_null=True, help_text="By default it never expires.")


class NewTokenSerializer(TokenSerializer):
    token = serializers.CharField(help_text="It is shown only now.")


class Account(View):
    @operation("get_account", AccountSerializer)
    def get(self, request: Request) -> Response:
        return Response(AccountSerializer(self.user).data)


class Password(View):
    @operation("change_password", None, status=204, takes=NewPasswordSerializer)
    def post(self, request: Request) -> Response:
        """It signs the caller out in every browser."""
        with guesses_counted(request):
            change_password(user=self.user, **NewPasswordSerializer.read(self.body))
        return Response(status=HTTPStatus.NO_CONTENT)


class Email(View):
    @operation("change_email", AccountSerializer, takes=NewEmailSerializer)
    def post(self, request: Request) -> Response:
        with guesses_counted(request):
            change_email(user=self.user, **NewEmailSerializer.read(self.body))
        return Response(AccountSerializer(self.user).data)


class Tokens(View):
    @operation("list_tokens", TokenSerializer(many=True))
    def get(self, request: Request) -> Response:
        return self.page_of(api_tokens_of(user=self.user), TokenSerializer)

    @operation("make_token", NewTokenSerializer, status=201, takes=WantedTokenSerializer)
    def post(self, request: Request) -> Response:
        """A token that is made with another one expires no later than that."""
        wanted = WantedTokenSerializer.read(self.body)
        own_end = request.auth.expires_at if isinstance(request.auth, ApiToken) else None
        expires_at = min(filter(None, (wanted["expires_at"], own_end)), default=None)
        token = issue_api_token(user=self.user, name=wanted["name"], expires_at=expires_at)
        row = api_tokens_of(user=self.user).get(digest=digest_of(token))
        return Response({**TokenSerializer(row).data, "token": token}, status=HTTPStatus.CREATED)


class OneToken(View):
    @operation("revoke_token", None, status=204)
    def delete(self, request: Request, pk: int) -> Response:
        revoke_api_token(user=self.user, pk=pk)
        return Response(status=HTTPStatus.NO_CONTENT)


urlpatterns = [
    path("account/", Account.as_view(), name="account"),
    path("account/password/", Password.as_view(), name="password"),
    path("account/email/", Email.as_view(), name="email"),
    path("account/tokens/", Tokens.as_view(), name="tokens"),
    path("account/tokens/<int:pk>/", OneToken.as_view(), name="token"),
]
