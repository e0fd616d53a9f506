"""Serves static files gzipped. WhiteNoise compresses only in a build step, and noiseapp has none."""

import gzip
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.gzip import re_accepts_gzip
from whitenoise.middleware import WhiteNoiseMiddleware  # type: ignore[import-untyped]

_COMPRESSIBLE = (".css", ".js", ".svg", ".ttf")


@lru_cache(maxsize=128)
def _gzipped(path: str, _etag: str) -> bytes:
    return gzip.compress(Path(path).read_bytes(), mtime=0)


class CompressedStaticFiles(WhiteNoiseMiddleware):  # type: ignore[misc]
    """Compresses each file once in a process. Pages are left alone, since their size could then betray a secret."""

    @staticmethod
    def serve(static_file: Any, request: HttpRequest) -> HttpResponseBase:
        response: FileResponse = WhiteNoiseMiddleware.serve(static_file, request)
        if not request.path_info.endswith(_COMPRESSIBLE):
            return response
        response["Vary"] = "Accept-Encoding"
        file: Any = response.file_to_stream
        wanted = re_accepts_gzip.search(request.headers.get("Accept-Encoding", ""))
        if response.status_code != 200 or not file or not wanted:
            return response
        file.close()
        content = _gzipped(file.name, response["ETag"])
        headers = {**response.headers, "Content-Encoding": "gzip", "Content-Length": len(content)}
        return HttpResponse(content, headers=headers)
