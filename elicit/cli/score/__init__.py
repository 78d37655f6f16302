"""`elicit score METHOD FILE`: one module per method."""

import argparse

from elicit.cli.score import classical


def add_parser(parser: argparse.ArgumentParser) -> None:
    methods = parser.add_subparsers(required=True, metavar="METHOD")
    classical.add_parser(methods.add_parser("classical", help="Cooke's classical model"))
