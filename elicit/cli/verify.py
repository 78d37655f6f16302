"""`elicit verify`: check a study bundle, with no database, data folder or network."""

import argparse
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from elicit import __version__
from elicit.audit.comparing import ABSOLUTE, RELATIVE
from elicit.errors import Refused
from elicit.text.display import count, listing

# By verdict: the exit status, and the last line. Status 2 is for a file that cannot be read.
VERDICTS = {
    "verified": (0, "VERIFIED."),
    "failed": (1, "FAILED. The bundle does not hold."),
    "engine-differs": (
        3,
        "ENGINE DIFFERS. The record holds, but this version of Elicit gives other results.",
    ),
}
MOST_LINES = 30

_KINDS = {"receipt": "an expert's receipt", "fingerprint": "a report's fingerprint"}
_APPS = ("audit", "studies", "accounts", "judgments")


def add_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE.zip")
    for kind, words in _KINDS.items():
        parser.add_argument(
            f"--{kind}",
            nargs="+",
            action="append",
            default=[],
            metavar=("ENTRY", "CODE"),
            help=f"also check {words}: its entry's number, then its code",
        )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")
    parser.epilog = (
        "Exit status: 0 verified, 1 failed, 2 unreadable, 3 a result differs under this version."
    )
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    _start_django()
    from elicit.bundle.archive import unpack
    from elicit.bundle.verifying import Fingerprint, verify

    held = [Fingerprint.read(kind, words) for kind in _KINDS for words in getattr(options, kind)]
    try:
        with options.bundle.open("rb") as file:
            bundle = unpack(file, options.bundle.name)
    except OSError as error:
        raise Refused(f"Cannot read {options.bundle}: {error.strerror}.") from None
    found = verify(bundle, held)
    [study], events = bundle.rows["study"], bundle.rows["events"]
    report = {
        "verdict": found.verdict,
        "study": study["key"],
        "title": study["title"],
        "level": bundle.level,
        "entries": len(events),
        "last_hash": events[-1]["hash"] if events else "",
        "engine_version": __version__,
        "tolerance": {"relative": RELATIVE, "absolute": ABSOLUTE},
        **vars(found),
    }
    with suppress(BrokenPipeError):  # A reader that left early must not turn a failure into 0.
        lines = map(_printable, _in_words(report))
        print(json.dumps(report, indent=2) if options.json else "\n".join(lines))
    return VERDICTS[found.verdict][0]


def _start_django() -> None:
    """The models describe the rows. The usual settings would make a data folder, so only an
    installation's own are loaded, for the methods that they add."""
    import django
    from django.conf import settings

    if settings.configured:
        return
    if os.environ["DJANGO_SETTINGS_MODULE"] == "elicit.settings":
        settings.configure(
            INSTALLED_APPS=[
                "django.contrib.auth",
                "django.contrib.contenttypes",
                *(f"elicit.{name}" for name in _APPS),
                "scoring",
            ],
            AUTH_USER_MODEL="accounts.User",
            CELERY_TASK_QUEUES={},
        )
    django.setup()


def _in_words(report: dict[str, Any]) -> Iterator[str]:
    code = report["last_hash"]
    yield f"{report['title']} ({report['level']} level)"
    yield f"Last entry: {report['entries']} " + " ".join(code[n : n + 8] for n in range(0, 64, 8))
    sections = {
        "Checked": [*([] if report["faults"] else _checked(report)), *report["matched"]],
        "Withheld, and so not checked": report["withheld"],
        "Changed after a commitment, on the record": report["changes"],
        "Differs under this version": report["engine_differences"],
        "Faults": report["faults"],
    }
    for title, lines in sections.items():
        if lines:
            yield from ("", f"{title}:", *(f"  {line}" for line in lines[:MOST_LINES]))
        if len(lines) > MOST_LINES:
            yield f"  And {len(lines) - MOST_LINES} more, which --json lists."
    yield from ("", VERDICTS[report["verdict"]][1])
    if not report["faults"] and not report["matched"]:
        yield (
            "A record rewritten whole would pass too. Use --receipt or --fingerprint to test that."
        )


def _checked(report: dict[str, Any]) -> Iterator[str]:
    yield "The chain holds, and so do the commitments of its rounds."
    yield "Questions, answers, known values and the other tables agree with the entries."
    yield f"{count(len(report['gathered']), 'input')} gathered again from the entries."
    if others := [str(number) for number in report["not_gathered"]]:
        yield f"Taken from other results, and checked by digest alone: analysis {listing(others)}."
    yield f"{count(len(report['recomputed']), 'result')} recomputed, to a relative {RELATIVE:g}."


def _printable(line: str) -> str:
    """A bundle's text must not be able to draw a verdict of its own."""
    return "".join(letter if letter.isprintable() else " " for letter in line)
