"""`elicit score METHOD FILE`: one module per method."""

import argparse

from elicit.cli.score import (
    classical,
    dependence,
    four_step,
    inversion,
    msf,
    scaling,
    slim,
    variability,
    vote,
)
from elicit.cli.score.files import add_reading_options


def add_parser(parser: argparse.ArgumentParser) -> None:
    methods = parser.add_subparsers(required=True, metavar="METHOD")
    classical.add_parser(methods.add_parser("classical", help="Cooke's classical model"))
    dependence.add_parser(methods.add_parser("dependence", help="a joint distribution of queries"))
    four_step.add_parser(methods.add_parser("four-step", help="IDEA's stretched intervals"))
    slim.add_parser(methods.add_parser("slim", help="SLIM-MAUD indices and error probabilities"))
    for name, (_, about) in scaling.PROCEDURES.items():
        scaling.add_parser(methods.add_parser(name, help=f"HEPs from {about}"), name)
    msf.add_parser(methods.add_parser("msf", help="dependence between repeated actions"))
    variability.add_parser(methods.add_parser("variability", help="a HEP from simulator trials"))
    inversion.add_parser(methods.add_parser("inversion", help="weights for a model's runs"))
    vote.add_parser(methods.add_parser("vote", help="a nominal group's ranked vote"))
    for method in methods.choices.values():
        add_reading_options(method)
