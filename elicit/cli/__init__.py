"""The `elicit` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from elicit import __version__
from elicit.cli import backup, score, serve, verify
from elicit.errors import Refused

BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elicit.settings")
    if arguments[:1] == ["manage"]:
        from django.core.management import execute_from_command_line

        execute_from_command_line(["elicit manage", *arguments[1:]])
        return 0

    parser = argparse.ArgumentParser(prog="elicit", description="Structured expert judgment.")
    parser.add_argument("--version", action="version", version=f"elicit {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    serve.add_parser(commands.add_parser("serve", help="start the web application"))
    score.add_parser(commands.add_parser("score", help="score a file; needs no database"))
    verify.add_parser(commands.add_parser("verify", help="check a bundle; needs no database"))
    backup.add_backup_parser(commands.add_parser("backup", help="save every study in one file"))
    backup.add_restore_parser(commands.add_parser("restore", help="bring a backup back"))
    commands.add_parser("manage", help="run one of Django's commands")
    options = parser.parse_args(arguments)
    # Ids may hold letters that the terminal cannot show.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = 0
    try:
        status = options.run(options) or 0
        sys.stdout.flush()
    except Refused as refusal:
        first, *others = refusal.problems
        more = f" (And {len(others)} more after it.)" if others else ""
        print(f"elicit: {first}{more}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # As under `head`. Closing must not try to flush again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return status
