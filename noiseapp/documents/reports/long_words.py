"""Lets a long run of characters break across lines, and keeps a level with its unit, in every part of a document.

A table's column is as wide as its longest word. Letting every word break would split the headings of narrow columns,
so only runs longer than ordinary words are marked.
"""

import re
from xml.etree.ElementTree import Element

#: No line breaks at a no-break space either, so it counts as a character.
_MARKED = re.compile(r"([^ \t\r\n]{19,})|((?<![^\s(])[-−+±]?[\d.,]{1,7}\s+dB(?:\([ACZ]\))?(?![^\s.,;:)]))")
_NOT_FLOWING = ("head", "style", "{http://www.w3.org/2000/svg}svg")


def allow_breaks(element: Element) -> None:
    """Wrap each long run below `element` in a span of the class `unbroken`, and each level in `whole`."""
    if not isinstance(element.tag, str) or element.tag in _NOT_FLOWING:
        return
    element.text, children = _split(element.text)
    for child in element:
        allow_breaks(child)
        child.tail, spans = _split(child.tail)
        children += [child, *spans]
    element[:] = children


def _split(text: str | None) -> tuple[str, list[Element]]:
    """Return the text before the first long run or level, and a span for each whose tail is the text after it."""
    start, *rest = _MARKED.split(text or "")
    spans = []
    for run, level, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        spans.append(span := Element("span", {"class": "unbroken" if run else "whole"}))
        span.text, span.tail = run or level, after
    return start, spans
