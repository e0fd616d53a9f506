"""The `noiseapp` command. A command's module is imported only when it runs, so that it starts fast.

It may import every other area.
"""

import argparse
import io
import os
import sys
from importlib import import_module

from noiseapp.lib.phrases import PhraseError

COMMANDS = {
    "calculate": "answer a JSON request, or each line of JSON Lines",
    "levels": "summarise a meter file",
    "monitor": "give the day and night levels of a long log",
    "verify": "check a document's signature and recompute its results",
    "audit_verify": "check the audit trail and every stored file",
    "backup": "save the whole installation in one file",
    "restore": "fill an empty installation from a backup",
    "skip_numbers": "give no number twice after the database was restored with other tools",
    "demo": "serve a fictional city",
    "serve": "migrate and serve",
    "worker": "do the jobs of some queues, or of all with the schedule",
    "schedule": "queue the daily and periodic jobs",
    "adduser": "create a staff account",
    "recover": "let someone back in: lift a lockout, remove a lost device, or set a password",
    "apikey": "create, list and revoke API keys",
    "import_zones": "load a zoning map from GeoJSON, a zipped Shapefile, KML, KMZ or a GeoPackage",
    "import_streets": "load an OpenStreetMap extract, or IBGE's address register",
}


def main(argv: list[str] | None = None) -> int:
    """Run a command. The status is 0 when done, 1 for refused input or a failed check, 2 for wrong usage."""
    arguments = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may lack the letters of a file's text
    try:
        return _dispatch(arguments)
    except PhraseError as error:
        print(f"noiseapp: {error}", file=sys.stderr)
    except BrokenPipeError:
        # The reader left. Without this, Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        print(f"noiseapp: {where}{error.strerror or error}", file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1


def _dispatch(arguments: list[str]) -> int:
    """Run one of `COMMANDS`, or else one of Django's commands, and return the exit status."""
    name = arguments[0] if arguments else ""
    if name in COMMANDS:
        command = import_module(f"noiseapp.cli.commands.{name}")
        parser = argparse.ArgumentParser(prog=f"noiseapp {name}", description=COMMANDS[name])
        command.add_arguments(parser)
        status: int = command.run(parser.parse_args(arguments[1:]))
        return status
    if name in ("-h", "--help", "help"):
        print(_usage())
        return 0
    if name == "--version":
        from importlib.metadata import version

        print(version("noiseapp"))
        return 0
    if name:
        from noiseapp.cli.startup import run_django_command

        if run_django_command(arguments):
            return 0
        print(f"noiseapp: there is no command {name!r}\n", file=sys.stderr)
    print(_usage(), file=sys.stderr)
    return 2


def _usage() -> str:
    rows = "\n".join(f"  {name:<16}{summary}" for name, summary in COMMANDS.items())
    return (
        f"usage: noiseapp COMMAND [--help]\n\n{rows}\n\n"
        "Django's own commands, such as migrate and changepassword, work too."
    )
