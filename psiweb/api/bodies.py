"""Request bodies are JSON, read as carefully as a file."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from rest_framework.exceptions import UnsupportedMediaType
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from solver.formats.documents import decode_json
from solver.model import limits


class JsonParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        if (media_type or "").startswith("multipart/"):
            raise UnsupportedMediaType("", "Send the JSON itself as the body, not as a field of a form.")
        return decode_json(stream.read(limits.FILE_BYTES + 1), "request body")


class AlwaysJson(BaseContentNegotiation):
    """`curl -d` calls its body a form, and a download may be asked for with any `Accept`. Both will do."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser:
        return next(iter(parsers))

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        renderer = next(iter(renderers))
        return renderer, renderer.media_type
