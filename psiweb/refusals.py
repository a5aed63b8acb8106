"""The one place where a refusal by the services becomes an HTTP status, for pages and API alike."""

from http import HTTPStatus

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.deprecation import MiddlewareMixin

from services.errors import EditClashError, ForbiddenError, NotFoundError, StaleError, WrongStateError
from solver.model.errors import BadInputError

STATUSES: dict[type[Exception], HTTPStatus] = {
    BadInputError: HTTPStatus.BAD_REQUEST,
    ForbiddenError: HTTPStatus.FORBIDDEN,
    NotFoundError: HTTPStatus.NOT_FOUND,
    EditClashError: HTTPStatus.CONFLICT,
    WrongStateError: HTTPStatus.CONFLICT,
    StaleError: HTTPStatus.PRECONDITION_FAILED,
}


def status_of(error: Exception) -> HTTPStatus | None:
    return next((status for kind, status in STATUSES.items() if isinstance(error, kind)), None)


class RefusalMiddleware(MiddlewareMixin):
    """Answers for the refusals that a page does not show at a field itself."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        match status_of(error):
            case None:
                return None
            case HTTPStatus.NOT_FOUND:
                raise Http404(str(error)) from error
            case HTTPStatus.FORBIDDEN:
                raise PermissionDenied(str(error)) from error
            case status:
                text = str(error).encode(errors="replace")
                return HttpResponse(text, status=status, content_type="text/plain; charset=utf-8")
