import logging
import re

_PRIVATE_LINK = re.compile(r"/(track|check|setup|defesa|stop)/[^/\s?]+")


class HidePrivateLinks(logging.Filter):
    """Whoever holds such a link can open its page, so a log must not keep it."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _PRIVATE_LINK.sub(r"/\1/…", record.getMessage()), None
        if record.exc_info and not record.exc_text:
            record.exc_text = _PRIVATE_LINK.sub(r"/\1/…", logging.Formatter().formatException(record.exc_info))
        return True
