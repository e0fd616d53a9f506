import pytest


@pytest.fixture(autouse=True)
def _blank_pages(request, monkeypatch):
    """Most of these tests sign several documents, and read none."""
    if "city" in request.fixturenames and not request.node.get_closest_marker("layout"):
        from noiseapp.reports import rendering

        blank = rendering.HTML(string="<p>").write_pdf()
        monkeypatch.setattr(rendering, "render", lambda copy, key: blank)
