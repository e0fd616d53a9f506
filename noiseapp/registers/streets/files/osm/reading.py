"""Has a child process read an extract, and turns its answers into items."""

import logging
import pickle
import subprocess
import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

import shapely

import noiseapp
from noiseapp.base.files.uploads import named_scratch_file
from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.registers.streets.files.content import Content
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, Item, Progress, Remark, Town

logger = logging.getLogger(__name__)

_PROGRAM = "noiseapp.registers.streets.files.osm.town"


def read(content: Content, town: Town, progress: Progress) -> Iterator[Item | Remark]:
    with named_scratch_file() as unpacked, named_scratch_file() as rewritten:
        scratch = [Path(each.name).absolute() for each in (unpacked, rewritten)]
        request = (content._replace(path=content.path.absolute()), scratch, town.name, town.state, town.known_extents)
        with closing(_answers(request)) as answers:
            for subject, value in answers:
                match subject:
                    case "progress":
                        progress(value)
                    case "features":
                        kinds, names, shapes = value
                        yield from map(Feature, map(FeatureKind, kinds), names, shapely.from_wkb(shapes))
                    case "addresses":
                        yield from map(AddressPoint._make, ((*each, True) for each in value))
                    case "amenities":
                        yield from map(Amenity._make, value)
                    case "remark":
                        yield Remark(value.template, value.values, warns=value.code not in ("boundary", "broken"))
                    case "refusal":
                        raise PhraseError(value.code, value.template, **value.values)


def _answers(request: tuple[Any, ...]) -> Generator[tuple[str, Any]]:
    """Yield the child's answers up to its last. It is ended when they are no longer wanted."""
    command, root = [sys.executable, "-m", _PROGRAM], Path(noiseapp.__file__).parents[1]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=root) as child:
        assert child.stdin
        assert child.stdout
        try:
            pickle.dump(request, child.stdin)
            child.stdin.close()
            while (answer := pickle.load(child.stdout))[0] != "end":
                yield answer
        except (EOFError, pickle.UnpicklingError, BrokenPipeError):
            logger.warning("The reader of OpenStreetMap ended with status %s", child.wait())
            words = gettext_noop(
                "Reading the map stopped abruptly. Either the file is damaged, or the server ran out of memory. "
                "Download it again, or load a smaller extract."
            )
            raise PhraseError("crashed", words) from None
        finally:
            child.kill()
