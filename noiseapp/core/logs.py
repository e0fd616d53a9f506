import logging
import re

_PRIVATE_LINK = re.compile(r"/(track|check|setup|defesa|stop|reset)/[^/\s?]+")
_API_KEY = re.compile(r"(api_key=)[^&\s\"']+")


def _hidden(text: str) -> str:
    return _API_KEY.sub(r"\1…", _PRIVATE_LINK.sub(r"/\1/…", text))


class HidePrivateLinks(logging.Filter):
    """Whoever holds such a link, or an Open311 key, can use it, so a log must not keep it."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _hidden(record.getMessage()), None
        if record.exc_info and not record.exc_text:
            record.exc_text = _hidden(logging.Formatter().formatException(record.exc_info))
        return True
