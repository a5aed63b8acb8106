"""Leads a user whose session has ended to sign in, and from there back to the page that they were on."""

from collections.abc import Callable
from http import HTTPStatus

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse

from psiweb.refusals import own_address

View = Callable[[HttpRequest], HttpResponse]


def back_after_sign_in(get_response: View) -> View:
    """Django would come back to the address that was asked for, but that of a form or of the API is no page."""

    def respond(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        is_sent_to_sign_in = response.get("Location", "").startswith(f"{settings.LOGIN_URL}?next=")
        is_link_to_api = (
            response.status_code == HTTPStatus.UNAUTHORIZED and request.headers.get("Sec-Fetch-Dest") == "document"
        )
        if not (is_link_to_api or (is_sent_to_sign_in and request.method == "POST")):
            return response
        return redirect_to_login(own_address(request, request.headers.get("Referer", "")) or "/")

    return respond
