import pytest
from django.core.exceptions import ValidationError
from django.utils import translation

from noiseapp.registers.streets import files
from noiseapp.registers.streets.records import Town


class Items(list):
    def of(self, kind):
        """The items of a class, or the features of a kind."""
        is_class = isinstance(kind, type)
        return [item for item in self if (type(item) is kind if is_class else getattr(item, "kind", "") is kind)]


@pytest.fixture
def read(tmp_path):
    def read(data, name="São Paulo", state="SP", extents=()):
        (path := tmp_path / "stored").write_bytes(data.encode() if isinstance(data, str) else data)
        told = []
        with translation.override("en"):
            items = Items(files.read(path, Town(name, state, extents), told.append))
        assert told == sorted(told)
        assert told[0] >= 0
        assert told[-1] == 1
        return items

    return read


@pytest.fixture
def refusal(read):
    def refusal(*file, **town):
        with pytest.raises(ValidationError) as caught:
            read(*file, **town)
        return caught.value

    return refusal
