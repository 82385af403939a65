"""What the OpenAPI document says of every route."""

from typing import Any

from drf_spectacular.openapi import AutoSchema

REFUSALS = {
    "400": "Refused. The body has the reason, under `detail` or the field concerned.",
    "401": "The token is missing or wrong.",
    "403": "Only a curator may do this.",
    "404": "No such record.",
}
WRITE_REFUSALS = {
    "409": "Other records refer to this one, or conflict with it.",
    "412": "The record has changed since the ETag in `If-Match` was read.",
}


class RepositorySchema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **kwargs)
        if operation:
            refusals = REFUSALS if self.method == "GET" else REFUSALS | WRITE_REFUSALS
            body = {"application/json": {"schema": {"type": "object"}}}
            for status, meaning in refusals.items():
                operation["responses"].setdefault(status, {"description": meaning, "content": body})
        return operation
