"""`elicit score vote`."""

import argparse
import json
from pathlib import Path

from elicit.cli.score.files import read_records
from elicit.cli.score.terminal import print_table
from elicit.errors import Refused
from elicit.text.columns import Columns
from elicit.text.records import ORDINAL_ENDINGS
from scoring.methods.votes import tally
from scoring.methods.wording import titled


def add_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="columns: expert, idea, place (1 is best)")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    found = read_records(options, Columns(("expert", "idea"), ("place",), may_be_wide=True))
    records = [record for record in found if not record.is_missing("place")]
    if not records:
        raise Refused(f"{options.file} holds no votes.")
    ballots: dict[str, dict[float, str]] = {}
    for record in records:
        expert, idea = record.text("expert"), record.text("idea")
        place = record.number_before("place", ORDINAL_ENDINGS)
        ballot = ballots.setdefault(expert, {})
        if place in ballot or idea in ballot.values():
            raise Refused(
                f"{record.place}: {titled('expert', expert)} uses this place or idea a second time."
            )
        ballot[place] = idea
    places = range(1, max(map(len, ballots.values())) + 1)
    for expert, ballot in ballots.items():
        if set(ballot) != set(places):
            raise Refused(
                f"{options.file}: {titled('expert', expert)} must fill places 1 to {len(places)}."
            )
    ideas = list(dict.fromkeys(record.text("idea") for record in records))
    placings = tally(
        ideas, [[each[place] for place in places] for each in ballots.values()], k=len(places)
    )
    rows = [(each.item, each.rank, each.points, each.voters) for each in placings]
    if options.json:
        keys = ("id", "rank", "points", "voters")
        print(json.dumps({"ideas": [dict(zip(keys, row, strict=True)) for row in rows]}, indent=2))
    else:
        print_table(["Idea", "Rank", "Points", "Voters"], rows)
