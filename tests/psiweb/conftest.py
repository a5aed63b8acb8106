import pytest
from rest_framework.test import APIClient

from services.teams.actions import issue_api_token


@pytest.fixture
def api():
    """`api(user)` calls with that user's token, and `api(None)` with none. Routes start below /api/v1/."""

    def caller(user):
        client = APIClient(enforce_csrf_checks=True)
        if user:
            client.credentials(HTTP_AUTHORIZATION=f"Token {issue_api_token(user=user, name='test')}")

        def call(method, route, body=None, **headers):
            encoding = {"content_type": "text/plain"} if isinstance(body, bytes) else {"format": "json"}
            if method == "GET":
                return client.get(f"/api/v1/{route}", headers=headers)
            return getattr(client, method.lower())(f"/api/v1/{route}", body, headers=headers, **encoding)

        return call

    return caller
