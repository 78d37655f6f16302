"""docs/notebook.md: its examples run, and the names that it promises stay."""

import doctest
import re
from importlib import import_module

from tests.needs import ROOT

PAGE = ROOT / "docs" / "notebook.md"
# A name can be added here, and never taken out.
PROMISED = {
    "": "InvalidInput",
    ".classical": "Item Expert Panel Settings score Request check",
    ".four_step": "Item Answer Expert Panel Settings aggregate",
    ".anchoring": "Anchor",
    ".slim": "Factor Session Settings score",
    ".scaling": """Choice Grade Estimate Ratio Weight Rating Expert Panel Settings
        paired rating direct indirect utility""",
    ".bayes": "Record Judgment Evidence Settings analyse",
    ".msf": "Actions Settings analyse",
}


def test_the_examples_print_what_the_page_shows():
    failed, tried = doctest.testfile(str(PAGE), module_relative=False, encoding="utf-8")
    assert (failed, tried) == (0, PAGE.read_text("utf-8").count(">>> "))


def test_the_page_lists_the_promised_names_and_each_is_exported():
    rows = re.findall(r"^\| `scoring\.methods(.*?)` \| (.*) \|$", PAGE.read_text("utf-8"), re.M)
    listed = {module: re.findall(r"\w+", names) for module, names in rows}
    assert listed == {module: names.split() for module, names in PROMISED.items()}
    for module, names in listed.items():
        assert set(names) <= set(import_module(f"scoring.methods{module}").__all__)
