import logging
import re

_PRIVATE_LINK = re.compile(r"/(track|check|setup)/[\w-]+")


class HidePrivateLinks(logging.Filter):
    """Whoever holds such a link can open its page, so a log must not keep it."""

    def filter(self, record: logging.LogRecord) -> bool:
        record.msg, record.args = _PRIVATE_LINK.sub(r"/\1/…", record.getMessage()), None
        return True
