"""One module for each subject's staff routes.

- `ROUTES`: for each set of logins, its routes. After a colon comes the kind of record that the route takes.
- `arguments(city)`: what the address of each of its own kinds of record takes.
- `SHARED`: inspectors' routes that any inspector may use, whoever made the record.
- `NOT_PAGES`: routes that answer with a file, with data or with a redirect.
- `IN_JOURNEYS`: pages that the subject's own browser test checks with axe-core, which the crawl then leaves out.
"""

from importlib import import_module
from pkgutil import iter_modules

SUBJECTS = [import_module(f"{__name__}.{each.name}") for each in iter_modules(__path__)]


def named(attribute):
    return {name for each in SUBJECTS for name in getattr(each, attribute, "").split()}
