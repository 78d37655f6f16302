"""Download a report and read all that is in the file."""

import io
import re
import zipfile
from html import unescape

from elicit.studies.models import Identity

PEOPLE = [
    ("Zelda Quarrington", "zq@north.example", "Northwind Nuclear"),
    ("Anders Müllerby", "am@south.example", "Southgate Labs"),
]


def give_names(cast):
    """Expert 4 comes last in the alphabet, and each expert is a group of one."""
    for expert, (name, email, affiliation) in zip(cast.experts, PEOPLE, strict=False):
        Identity.objects.filter(member=expert).update(
            name=name, email=email, affiliation=affiliation
        )


def request_report(cast, level, format="html", *, by=None, expert=None):
    data = {"level": level, "format": format, "expert": expert.key if expert else ""}
    return cast.client(by or cast.facilitator).post(cast.url("report"), data)


def everything_in(response):
    """Its headers, its markup and, for Word, every part's name and XML."""
    assert "attachment" in response["Content-Disposition"]
    if response["Content-Type"].startswith("text/html"):
        return str(response.headers) + unescape(response.content.decode())
    with zipfile.ZipFile(io.BytesIO(response.content)) as file:
        names = file.namelist()
        parts = [file.read(name).decode() for name in names if name.endswith((".xml", ".rels"))]
    return str(response.headers) + unescape("\n".join([*names, *parts]))


def report(cast, level, format="html", **options):
    return everything_in(request_report(cast, level, format, **options))


def words(markup):
    """What a reader sees: coordinates and hashes hold any number by chance."""
    return " ".join(re.sub(r"<[^>]*>|[0-9a-f]{64}", " ", markup).split())
