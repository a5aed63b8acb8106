"""Puts each request in its reader's language: the account's choice, else the browser's. Scripts get English."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from gettext import NullTranslations
from typing import Any

from django.contrib.auth.models import User
from django.contrib.messages.storage.fallback import FallbackStorage
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers
from django.utils.translation import trans_real

from services.disk import skipped_if_disk_is_full
from services.jobs.outage import DATABASE_AWAY
from services.languages.actions import note_browsers_language
from services.languages.selectors import chosen_language
from solver.text.languages import LANGUAGES, catalogue, reading_in
from solver.text.message import for_reader

View = Callable[[HttpRequest], HttpResponse]


@contextmanager
def speaking(code: str) -> Iterator[None]:
    """For messages, and for Django's templates and forms, which keep a language of their own."""
    _share_with_django(code, catalogue(code))
    with reading_in(code), translation.override(code):
        yield


def in_readers_language(get_response: View) -> View:
    def respond(request: HttpRequest) -> HttpResponse:
        chosen = _chosen_by(request)
        request.chosen_language = chosen  # type: ignore[attr-defined]
        with speaking("en" if "Authorization" in request.headers else chosen or browsers_language(request)):
            response = get_response(request)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return respond


def browsers_language(request: HttpRequest) -> str:
    wanted = trans_real.parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    return next((code for tag, weight in wanted if weight and (code := tag.partition("-")[0]) in LANGUAGES), "en")


def remember_browsers_language(request: HttpRequest, user: User, **_: Any) -> None:
    """Hears of each sign-in."""
    with skipped_if_disk_is_full():
        note_browsers_language(user=user, code=browsers_language(request))


class WordedToasts(FallbackStorage):
    """Django keeps a toast as plain text, so it is worded first."""

    def add(self, level: int, message: str, extra_tags: str | None = "") -> None:
        super().add(level, for_reader(message), extra_tags)


def _chosen_by(request: HttpRequest) -> str:
    with suppress(*DATABASE_AWAY):  # The view will meet that too, and its answer explains it.
        if isinstance(request.user, User):
            return chosen_language(user=request.user)
    return ""


@cache
def _share_with_django(code: str, ours: NullTranslations) -> None:
    """Django would look for compiled files on disk, and a checkout has none."""
    trans_real.translation(code).merge(ours)
