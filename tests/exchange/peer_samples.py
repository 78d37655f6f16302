"""Synthetic files of ELICIPY, elicitr and ANDURYL, with the quirks that real ones have."""

import csv
import io
import re
import zipfile

from openpyxl import Workbook

QUESTIONNAIRE = """\
IDX,LABEL,SHORT Q,LONG Q_ENG,LONG Q_ITA,LONG Q_FRA,UNITS,SCALE,MINVAL,MAXVAL,REALIZATION,\
QUEST_TYPE,IDXMIN,IDXMAX,SUM50,PARENT,IMAGE
1,1,Pump head,"How high,
in all?",Quanto alto?,,m,uni,-inf,inf,41.5,seed,0,0,0,-1,
2,2,"Leaks, small (<1 l) - a year",How many?,,,n°,log,0,inf,12,seed,0,0,0,-1,
1,1,Pump head,How high next year?,E poi?,,m,uni,0,inf,,target,0,0,0,-2,
2,2,停止の確率,How likely?,Quanto probabile?,,%,uni,0,100,,target,2,2,100.0,1,a&b.png
""".encode()
TITLES = {
    "seed": [("Pump head", "(-inf;inf) [m]"), ("Leaks, small (<1 l) - a year", "(0;inf) [n°]")],
    "target": [("Pump head", "(0;inf) [m]"), ("停止の確率", "(0;100) [%]")],
}
SEEDS = "3.00000E+01|4.00000E+0001|6.00000E+0001 |0.01E+00|10|20"
TARGETS = "35|45|55|1|5|30"


def submission(kind, who, second=0, values="", email=None):
    """One file, by its name."""
    headings = [f"{t} - {p}%ile {rest}" for t, rest in TITLES[kind] for p in (5, 50, 95)]
    address = f"{who.lower()}@example.org" if email is None else email
    given = values or (SEEDS if kind == "seed" else TARGETS)
    out = io.StringIO()
    csv.writer(out).writerows(
        [
            ["First Name", "Last Name", "Email address", "Group(s)", *headings],
            ["Synthetic", who, address, "1;3", *given.split("|")],
        ]
    )
    return {
        f"{kind}/questionnaire_2024_01_02_03_04_{second:02}_Output.csv": out.getvalue().encode()
    }


def elicipy(*submissions):
    files = {name: data for each in submissions for name, data in each.items()}
    return {"questionnaire.csv": QUESTIONNAIRE, **files}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


HEADINGS = ["name", "n_best", "t_min", "t_max", "t_best", "p_min", "p_max", "p_best", "p_conf"]
FIRST = [
    ["Expert 01", -2, 10, 30, 20, 0.2, 0.6, 0.4, 80],
    ["Expert 02", 3, "NA", "NA", "NA", 0.1, 0.9, 0.7, 60],
]
SECOND = [
    ["Expert 02", 1, 12, 20, 14, 0.5, 0.9, 0.8, 50],
    ["Expert 01", 0, 14, 24, 20, 0.3, 0.5, 0.4, 80],
]


def elicitr(*rounds, headings=HEADINGS):
    """Each sheet claims to be one cell, as those of elicitr's own workbook do."""
    book, out = Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(rounds, 1):
        sheet = book.create_sheet(f"Round {number}")
        for row in (headings, *rows):
            sheet.append(row)
    book.save(out)
    parts = unzipped(out.getvalue()).items()
    return {
        "rounds.xlsx": zipped(
            {n: re.sub(rb'<dimension ref="[^"]*"', b'<dimension ref="A1"', d) for n, d in parts}
        )
    }


FORM = b"""\
Timestamp;name;t_min;t_max;t_best;t_conf
02/01/2024 10:00:00;Expert 01;1;9;2;90
02/01/2024 10:05:00;Expert 02;1,5;4,5;2,5;80
02/01/2024 10:09:00;expert 01;2;6;3;70%
"""

ANDURYL = b"""{"version": "1.2.2",
"experts": {"a": {"name": "Synthetic A", "user_weight": 0.25},
 "b": {"name": "", "user_weight": NaN}},
"items": {
 "S": {"realization": 4, "scale": "LOG", "question": "How {many} [\\"all\\"]?", "unit": "h",
  "quantiles": [0.05, 0.5, 0.95], "bounds": [0, 50], "overshoots": [NaN, 0.2]},
 "Q": {"realization": NaN, "scale": "uni", "quantiles": [0.25, 0.75], "bounds": [-Infinity, NaN]}},
"assessments": {"a": {"S": [1, 3, 9], "Q": [-1, 2]}, "b": {"S": [2, 5, 7], "Q": [NaN, NaN]}}}
"""
OLD_ANDURYL = b"""{"experts": {"a": {"name": "a", "user weight": NaN}},
"items": {"S": {"realization": 4, "scale": "uni", "question": ""}},
"assessments": {"a": {"S": {"0.95": 9, "0.05": 1, "0.25": NaN, "0.5": 3}}}}
"""
