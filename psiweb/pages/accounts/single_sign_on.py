"""Signing in at an OpenID Connect provider: the code flow with PKCE, by Authlib."""

import logging
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.models import User
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from services.errors import RefusedError
from services.identities.actions import connect_identity, user_vouched_for
from services.identities.claims import Claims, name_in
from services.identities.selectors import identity_of
from solver.text.faults import reason_of
from solver.text.message import phrase

logger = logging.getLogger(__name__)

PROVIDER_TIMEOUT_S = 10


def sign_on_name(request: HttpRequest) -> dict[str, str]:
    """For templates: what users call the provider, if there is one."""
    return {"sign_on_name": settings.SINGLE_SIGN_ON.get("name", "")}


def with_provider(view: Callable[[HttpRequest, Any], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Gives the view Authlib's client, and puts whatever goes wrong into words."""

    @never_cache
    @require_GET
    @wraps(view)
    def respond(request: HttpRequest) -> HttpResponse:
        if not settings.SINGLE_SIGN_ON:
            raise Http404(phrase("Single sign-on is not set up."))
        # Most installations have no provider, and need not load these.
        from authlib.common.errors import AuthlibBaseError
        from requests import RequestException

        try:
            return view(request, _client())
        except RefusedError as error:
            cause, status = reason_of(error), HTTPStatus.FORBIDDEN
        except AuthlibBaseError as error:
            logger.warning("Single sign-on was refused: %r", str(error))
            cause, status = phrase("The sign-on was cancelled or refused, or it took too long."), HTTPStatus.BAD_REQUEST
        except RequestException as error:
            logger.error("The provider at PSIWEB_OIDC_ISSUER does not answer properly: %s", error)
            cause, status = phrase("The sign-on service does not answer. Try again later."), HTTPStatus.BAD_GATEWAY
        return render(request, "accounts/sign_on_failed.html", {"cause": cause}, status=status)

    return respond


@with_provider
def begin(request: HttpRequest, provider: Any) -> HttpResponse:
    target = request.GET.get("next", "")
    request.session["after_sign_on"] = target if url_has_allowed_host_and_scheme(target, None) else ""
    back = reverse("pages:signed-on")
    address = settings.PUBLIC_URL + back if settings.PUBLIC_URL else request.build_absolute_uri(back)
    # A mere link must not connect an account to whoever last used the provider in this browser.
    asking = {"prompt": "login"} if request.user.is_authenticated else {}
    response: HttpResponse = provider.authorize_redirect(request, address, **asking)
    return response


@with_provider
def finish(request: HttpRequest, provider: Any) -> HttpResponse:
    claims = _claims(provider, provider.authorize_access_token(request))
    target = request.session.pop("after_sign_on", "")
    if isinstance(request.user, User):
        connect_identity(user=request.user, claims=claims)
        messages.success(
            request,
            phrase(
                "From now on you can sign in with {single_sign_on}.", single_sign_on=settings.SINGLE_SIGN_ON["name"]
            ),
        )
    else:
        login(request, user_vouched_for(claims), backend="django.contrib.auth.backends.ModelBackend")
    return redirect(target if target.startswith("/") else "pages:home")


def _claims(provider: Any, token: dict[str, Any]) -> Claims:
    """Those of the ID token, and those of the UserInfo endpoint, which is where the standard puts name and address."""
    from requests import RequestException

    signed: Claims | None = token.get("userinfo")  # Authlib's key for the ID token that it has checked.
    if not signed:
        raise RefusedError(phrase("The sign-on service did not say who you are."))
    if not provider.load_server_metadata().get("userinfo_endpoint"):
        return signed
    try:
        fetched = provider.userinfo(token=token)  # Authlib refuses an answer about another subject.
    except RequestException as error:
        if not (name_in(signed) or identity_of(signed)):
            raise  # A newcomer had better try again than keep a made-up name.
        logger.warning("Signing on without the provider's UserInfo endpoint, which failed: %s", error)
        return signed
    return {**fetched, **signed}


def _client() -> Any:
    from authlib.integrations.django_client import OAuth

    provider = settings.SINGLE_SIGN_ON
    return OAuth().register(
        "provider",
        client_id=provider["client_id"],
        client_secret=provider["client_secret"],
        server_metadata_url=f"{provider['issuer']}/.well-known/openid-configuration",
        client_kwargs={
            "scope": "openid profile email",
            "code_challenge_method": "S256",
            "default_timeout": PROVIDER_TIMEOUT_S,
        },
    )


urlpatterns = [
    path("accounts/sso/", begin, name="sign-on"),
    path("accounts/sso/done/", finish, name="signed-on"),
]
