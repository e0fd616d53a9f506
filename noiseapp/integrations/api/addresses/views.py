"""The addresses that are like a text."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from noiseapp.base.forms.common import printable
from noiseapp.integrations.api.addresses.serializers import AddressLookupSerializer
from noiseapp.integrations.api.base import View
from noiseapp.registers.streets.gazetteer import selectors
from noiseapp.registers.streets.suggestions import LONGEST_TEXT


class Lookup(View):
    """The street files are public, so any key will do."""

    scopes = ()
    query_names = ("q",)

    @extend_schema(
        operation_id="look_up_address",
        summary="Find an address's position",
        parameters=[
            OpenApiParameter(
                "q",
                {"type": "string", "maxLength": LONGEST_TEXT},
                required=True,
                description="An address as a person types it, a CEP, or `lat, lon`.",
            )
        ],
        responses=AddressLookupSerializer,
    )
    def get(self, request: Request) -> Response:
        text = request.query_params.get("q")
        if text is None or len(text) > LONGEST_TEXT:
            raise ValidationError({"q": f"Give q, an address of up to {LONGEST_TEXT} characters, like Rua Sete, 120."})
        return Response(AddressLookupSerializer({"results": selectors.lookup(printable(text))}).data)
