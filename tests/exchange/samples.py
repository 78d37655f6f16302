"""One small synthetic study, in each format, with the quirks that real files have."""

from elicit.exchange.formats import read_study
from elicit.text.choices import Choices
from elicit.text.sources import Source
from scoring.methods.classical import Expert, Item, Panel

PANEL = Panel(
    (
        Item("log reduction"),
        Item("Année 2", log=True, realization=47),
        Item("uni 3", realization=-1000),
    ),
    (
        Expert("01", ((1.5, 3, 5), (10, 60, 1200), (-1000, -13.11, 0))),
        Expert("Ex 2", (None, (20, 47, 90), (-2000, -1500, 5))),
    ),
)

CSV = """expert,variable,scale,realization,q5,q50,q95
01,log reduction,uni,,1.5,3,5
01,Année 2,log,47,10,60,1200
01,uni 3,uni,-1000,-1000,-13.11,0
Ex 2,log reduction,uni,,,,
Ex 2,Année 2,log,47,20,47,90
Ex 2,uni 3,uni,-1000,-2000,-1500,5
"""

DTT = """* CLASS ASCII OUTPUT FILE. NQ=   3   QU=   5  50\t95

    1       01    1  log reduction UNI  1.50000E+0000  3.00000E+0000  5.00000E+0000 4 logs or more?
    1       01    2        Année 2 log  1.00000E+0001  6.00000E+0001  1.20000E+0003
    1       01    3          uni 3 Uni -1.00000E+0003 -1.31100E+0001  0.00000E+0000
    2     Ex 2    1  log reduction UNI -9.99500E+0002 -9.99600E+0002 -9.99500E+0002
    2     Ex 2    2       Année 2 log  2.000000e+01\t4.700000e+01\t9.000000e+01
    2     Ex 2    3          uni 3 uni -2.00000E+0003 -1.50000E+0003  5.00000E+0000"""

RLS = """    1          uni 3 -1.00000E+0003 UNI 3 questions in one
    2        Année 2  4.700E+0001 LOG

"""


def read(files, choices=None, **how):
    sources = [Source(name, data, **how) for name, data in files.items()]
    return read_study(sources, Choices(choices or {}))
