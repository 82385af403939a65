"""Names the revision of the data in every API response."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse

from solubility_db.models import Revision

View = Callable[[HttpRequest], HttpResponse]


def revision_header(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if request.path.startswith("/api/v1/") and response.status_code < 400:
            response["X-Data-Revision"] = Revision.current()
        return response

    return middleware
