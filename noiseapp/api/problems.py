"""Errors as RFC 9457 problem details."""

from http import HTTPStatus
from typing import Any

from rest_framework.exceptions import APIException, ValidationError
from rest_framework.response import Response
from rest_framework.views import exception_handler


class ConflictError(APIException):
    status_code = HTTPStatus.CONFLICT


def as_problem(error: Exception, context: dict[str, Any]) -> Response | None:
    if response := exception_handler(error, context):
        status = HTTPStatus(response.status_code)
        said = response.data
        detail = str(said.get("detail", ""))
        response.data = {"type": "about:blank", "title": status.phrase, "status": status.value, "detail": detail}
        if isinstance(error, ValidationError):
            errors = [{"field": name, "message": str(each)} for name, found in said.items() for each in found]
            detail = detail or " ".join(f"{each['field']}: {each['message']}" for each in errors)
            response.data |= {"detail": detail, "errors": errors}
        response.content_type = "application/problem+json"
    return response
