"""`--anchor TASK=HEP`, for the methods that turn a scale into probabilities."""

import argparse
from collections.abc import Sequence
from dataclasses import replace

from elicit.errors import Refused
from elicit.text.numbers import read_number
from elicit.text.reading import name_key
from scoring.methods import InvalidInput
from scoring.methods.anchoring import Anchor, check_anchors


def add_anchors(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--anchor",
        action="extend",
        nargs="+",
        default=[],
        metavar="TASK=HEP[:EF]",
        help="a task of known HEP, with its error factor if any: T1=1/300 T2=10%%:5",
    )


def read_anchors(words: Sequence[str], tasks: Sequence[str]) -> tuple[Anchor, ...]:
    return tuple(replace(each, task=as_spelled(each.task, tasks)) for each in map(_read, words))


def as_spelled(typed: str, names: Sequence[str]) -> str:
    """The name as the file has it, whatever its case and spacing on the command line."""
    return next((name for name in names if name_key(name) == name_key(typed)), typed)


def _read(word: str) -> Anchor:
    task, _, numbers = word.rpartition("=")
    hep, colon, factor = numbers.partition(":")
    try:
        if not task.strip() or not hep.strip() or (colon and not factor.strip()):
            raise Refused("write TASK=HEP or TASK=HEP:EF, such as T1=0.003 or T1=1/300:5.")
        anchor = Anchor(
            task.strip(),
            read_number(hep, probability=True),
            read_number(factor) if colon else None,
        )
        if colon and anchor.hep >= 1:
            raise Refused(
                "a colon here sets off the error factor, so odds cannot be read. Give the HEP as "
                "a probability: odds of 1:300 are 1/301."
            )
        check_anchors([anchor])
    except (Refused, InvalidInput) as problem:
        raise Refused(f"--anchor {word}: {problem}") from None
    return anchor
