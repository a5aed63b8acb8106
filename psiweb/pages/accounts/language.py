"""The choice of a language, and the scripts' share of its catalogue."""

import hashlib
import json
from functools import cache

from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST, require_safe

from psiweb.pages.frame import user_of
from psiweb.refusals import own_address
from psiweb.static_files import A_YEAR_S
from services.languages.actions import choose_language
from solver.text.languages import LANGUAGES, catalogue, readers_code

SCRIPTS = "script"
"""The context of the scripts' texts in a catalogue."""


@require_POST
@login_required
def choose(request: HttpRequest) -> HttpResponse:
    choose_language(user=user_of(request), code=request.POST.get("language", ""))
    return redirect(own_address(request, request.headers.get("Referer", "")) or "/")


@require_safe
@cache_control(public=True, max_age=A_YEAR_S, immutable=True)
def scripts_catalogue(request: HttpRequest, code: str) -> HttpResponse:
    if code not in LANGUAGES:
        raise Http404
    return HttpResponse(_as_script(code), content_type="text/javascript")


def language_context(request: HttpRequest) -> dict[str, object]:
    """For every template."""
    code = readers_code()
    return {"language": code, "languages": LANGUAGES, "catalogue_url": "" if code == "en" else _address_of(code)}


@cache
def _address_of(code: str) -> str:
    stamp = hashlib.sha256(_as_script(code).encode()).hexdigest()[:12]
    return f"{reverse('pages:scripts-catalogue', args=[code])}?v={stamp}"


@cache
def _as_script(code: str) -> str:
    """Each English text, with its translation and then its plural."""
    forms: dict[str, list[str]] = {}
    for key, text in getattr(catalogue(code), "_catalog", {}).items():
        context, _, english = (key if isinstance(key, str) else key[0]).partition("\x04")
        if context == SCRIPTS:
            forms.setdefault(english, []).append(text)
    return f"globalThis.catalogue = {json.dumps(forms)};\n"


urlpatterns = [
    path("account/language/", choose, name="choose-language"),
    path("languages/<slug:code>.js", scripts_catalogue, name="scripts-catalogue"),
]
