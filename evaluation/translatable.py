"""Kept apart from `results`, so that the file readers can mark their texts without loading pydantic."""


def gettext_noop(text: str) -> str:
    """Mark an English text for the translation catalogue."""
    return text
