"""The health check: whether the product can take a solve."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from services.jobs.selectors import missing_parts


@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    missing = missing_parts()
    response = JsonResponse({"ready": not missing, "missing": missing}, status=503 if missing else 200)
    response._has_been_logged = True  # type: ignore[attr-defined]  # Polling during a start is no server error.
    return response
