"""The one place where a refusal by the services becomes an HTTP status, for pages and API alike."""

from http import HTTPStatus

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme

from services.errors import ArchivedError, EditClashError, ForbiddenError, NotFoundError, StaleError, WrongStateError
from solver.model.errors import BadInputError
from solver.text.faults import reason_of
from solver.text.message import said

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


def own_address(request: HttpRequest, address: str) -> str | None:
    """The address, if it is safe to send the user back to."""
    return address if url_has_allowed_host_and_scheme(address, {request.get_host()}) else None


class RefusalMiddleware(MiddlewareMixin):
    """Answers for the refusals that a page does not show at a field itself."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, ArchivedError):
            # The form was drawn before the scenario was archived. Its page now shows the way back.
            messages.error(request, said(reason_of(error)))
            return HttpResponseRedirect(own_address(request, request.headers.get("Referer", "")) or "/")
        match status_of(error):
            case None:
                return None
            case HTTPStatus.NOT_FOUND:
                raise Http404(said(reason_of(error))) from error
            case HTTPStatus.FORBIDDEN:
                raise PermissionDenied(said(reason_of(error))) from error
            case status:
                text = said(reason_of(error)).encode(errors="replace")
                return HttpResponse(text, status=status, content_type="text/plain; charset=utf-8")
