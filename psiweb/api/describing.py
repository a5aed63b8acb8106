"""How a view describes itself for OpenAPI."""

from collections.abc import Callable
from typing import Any, TypeVar

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse, extend_schema

from psiweb.api.errors import RefusalSerializer

Method = TypeVar("Method", bound=Callable[..., Any])
SCENARIO_FILE = OpenApiTypes.OBJECT


def operation(
    name: str, gives: Any, *, status: int = 200, takes: Any = None, **more: Any
) -> Callable[[Method], Method]:
    """Decorates a view's method. Any route can refuse, so that is added here."""
    refusal = OpenApiResponse(RefusalSerializer, description="Refused. Nothing was changed.")
    summary = name.replace("_", " ").capitalize()
    return extend_schema(
        operation_id=name, summary=summary, request=takes, responses={status: gives, "4XX": refusal}, **more
    )
