from django.contrib.auth.models import User
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed

from services.teams.selectors import user_of_token


class TokenAuthentication(authentication.TokenAuthentication):
    """`Authorization: Token …`, against tokens that are stored as digests."""

    def authenticate_credentials(self, key: str) -> tuple[User, None]:
        if user := user_of_token(key):
            return user, None
        raise AuthenticationFailed("This token is not valid.")
