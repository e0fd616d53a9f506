import pytest

from noiseapp import state


@pytest.fixture(autouse=True)
def store(settings, tmp_path, monkeypatch):
    monkeypatch.setattr(state, "anchors", lambda: state.Folder(tmp_path / "anchors"))
    settings.MEDIA_ROOT = tmp_path
    return tmp_path
