"""Ordering and paging by key: a page starts after the last row of the one before.

Rows added meanwhile therefore cause no repeats, and a deep page needs no offset.
"""

import base64
import json
from typing import Any

from django.core.exceptions import ValidationError as InvalidValue
from django.db.models import F, Q, QuerySet
from rest_framework.exceptions import ValidationError
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

DEFAULT_PAGE_SIZE = 100
MAX_PAGE_SIZE = 5000
PAGING_PARAMETERS = ("ordering", "cursor", "page_size")

Order = list[tuple[str, bool]]  # the lookup, and whether it descends


def _orderings(view: Any) -> dict[str, str]:
    """Public name -> lookup. A view's `ordering_fields` are names, or pairs of the two."""
    fields = ["id", *getattr(view, "ordering_fields", ())]
    return dict((field, field) if isinstance(field, str) else field for field in fields)


def _read_order(request: Request, view: Any) -> Order:
    allowed = _orderings(view)
    order = {}
    for term in filter(None, map(str.strip, request.query_params.get("ordering", "").split(","))):
        if (name := term.removeprefix("-")) not in allowed:
            raise ValidationError({"ordering": [f"{name!r} is not one of {', '.join(allowed)}."]})
        order[allowed[name]] = term.startswith("-")
    order.setdefault("id", False)
    return list(order.items())


def _read_page_size(request: Request) -> int:
    text = request.query_params.get("page_size") or str(DEFAULT_PAGE_SIZE)
    if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MAX_PAGE_SIZE):
        raise ValidationError({"page_size": [f"Give a whole number from 1 to {MAX_PAGE_SIZE}."]})
    return int(text)


def _after(order: Order, key: list[Any]) -> Q:
    """Rows that sort after `key`. Empty values sort last in both directions."""
    after, tied = Q(pk__in=[]), Q()
    for (lookup, descends), value in zip(order, key, strict=True):
        empty = Q(**{f"{lookup}__isnull": True})
        if value is None:
            tied &= empty
            continue
        beyond = Q(**{f"{lookup}__{'lt' if descends else 'gt'}": value})
        after |= tied & (beyond if lookup == "id" else beyond | empty)
        tied &= Q(**{lookup: value})
    return after


class KeysetPagination(BasePagination):
    next_url: str | None = None

    def paginate_queryset(self, queryset: QuerySet, request: Request, view: Any = None) -> list:
        order, size = _read_order(request, view), _read_page_size(request)
        keys = {f"sort_key_{place}": F(lookup) for place, (lookup, _) in enumerate(order)}
        queryset = queryset.annotate(**keys).order_by(
            *(
                F(lookup).desc(nulls_last=True) if descends else F(lookup).asc(nulls_last=True)
                for lookup, descends in order
            )
        )
        if cursor := request.query_params.get("cursor"):
            try:
                key = json.loads(base64.urlsafe_b64decode(cursor))
                queryset = queryset.filter(_after(order, key))
            except (ValueError, TypeError, InvalidValue) as error:
                raise ValidationError({"cursor": ["Follow `next` as it was given."]}) from error
        rows = list(queryset[: size + 1])
        if len(rows) > size:
            last_key = json.dumps([getattr(rows[size - 1], name) for name in keys], default=str)
            cursor = base64.urlsafe_b64encode(last_key.encode()).decode()
            self.next_url = replace_query_param(request.build_absolute_uri(), "cursor", cursor)
        return rows[:size]

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"results": data, "next": self.next_url})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"results": schema, "next": {"type": "string", "nullable": True}}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        names = ", ".join(_orderings(view))
        size = {"type": "integer", "minimum": 1, "maximum": MAX_PAGE_SIZE}
        return [
            {"name": name, "in": "query", "description": description, "schema": schema}
            for name, description, schema in [
                (
                    "ordering",
                    f"Any of {names}; commas between, `-` to descend.",
                    {"type": "string"},
                ),
                ("cursor", "Set in `next`.", {"type": "string"}),
                ("page_size", f"{DEFAULT_PAGE_SIZE} by default.", size),
            ]
        ]
