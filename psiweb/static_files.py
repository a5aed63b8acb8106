"""Scripts, styles and images, which a browser fetches once for each release.

A page needs some sixty of them. Their addresses carry a stamp of all their contents, so the browser need not ask
whether they have changed. The stamp is a folder, since scripts import each other by relative paths.
"""

import hashlib
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware

_STAMPED = re.compile(r"/static/(v[0-9a-f]{12})/(.+)")
A_YEAR_S = 365 * 24 * 3600
_PACKAGES_WITH_FILES = ("djangorestframework", "drf-spectacular-sidecar", "plotly")


@cache
def stamp() -> str:
    """The same on every server of a team, since it depends on contents alone."""
    digest = hashlib.sha256(" ".join(map(version, _PACKAGES_WITH_FILES)).encode())
    for folder in (settings.STATIC_DIR, settings.DOCS_DIR / "images"):
        for file in sorted(filter(Path.is_file, folder.rglob("*"))):
            digest.update(file.read_bytes())
    return f"v{digest.hexdigest()[:12]}"


class StampedStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        return super().url(f"{stamp()}/{name}")


class StaticFilesMiddleware(WhiteNoiseMiddleware):  # type: ignore[misc]
    """An address with another stamp, or with none, gets today's file, but the browser may not keep that."""

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if stamped := _STAMPED.fullmatch(request.path_info):
            request.path_info = f"/static/{stamped[2]}"
        response: HttpResponseBase = super().__call__(request)
        if stamped and stamped[1] == stamp() and response.status_code == 200:
            response["Cache-Control"] = f"max-age={A_YEAR_S}, public, immutable"
        return response
