import json
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from noiseapp.api.problems import TooLargeError


def body(stream: IO[bytes], context: Mapping[str, Any] | None) -> bytes:
    most = (context or {})["view"].most_bytes
    if len(data := stream.read(most + 1)) > most:
        raise TooLargeError(f"Send at most {most:,} bytes at once.")
    return data


class Json(JSONParser):
    """Bounded by the view's `most_bytes`. NaN is let through, for a serializer to name its field."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        try:
            return json.loads(body(stream, parser_context).decode("utf-8-sig"))
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None
        except (json.JSONDecodeError, UnicodeDecodeError) as error:
            raise ParseError(f"The body is not JSON in UTF-8: {error}.") from None
        except ValueError:
            raise ParseError("A number in the body has too many digits.") from None
