from noiseapp.core.fields import paragraph
from noiseapp.core.forms import Form


class Note(Form):
    text = paragraph("Text")


def test_a_line_break_counts_once_as_it_does_in_the_browser():
    assert [Note({"text": "a\r\n" * 999 + end}).is_valid() for end in ("aa", "aaa")] == [True, False]
