from django.contrib.auth.models import User
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from services.teams.models import ApiToken
from services.teams.selectors import find_api_token


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Token …`, against tokens that are stored as digests."""

    def authenticate_credentials(self, key: str) -> tuple[User, ApiToken]:
        if (token := find_api_token(key)) is None:
            raise AuthenticationFailed("This token is not valid.")
        if token.has_expired:
            raise AuthenticationFailed("This token has expired. Make a new one on your Account page.")
        return token.user, token
