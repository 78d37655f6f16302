"""HEPs as basic events in the Open-PSA model exchange format."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, count
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from scoring.methods.distributions import Histogram, Lognormal, StandIn

_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class BasicEvent:
    name: str
    label: str
    stand_in: StandIn
    attributes: Mapping[str, str]


def safe_names(codes: Iterable[str]) -> list[str]:
    """Names that the format accepts, distinct in any letter case. A valid code keeps its name."""
    wanted = {code: _plain(code) for code in codes}
    names: dict[str, str] = {}
    for code in sorted(wanted, key=lambda code: wanted[code] != code):
        taken = {name.lower() for name in names.values()}
        tries = chain([wanted[code]], (f"{wanted[code]}_{n}" for n in count(2)))
        names[code] = next(name for name in tries if name.lower() not in taken)
    return [names[code] for code in wanted]


def write_model_data(title: str, events: Iterable[BasicEvent]) -> str:
    """It holds model data alone, so it combines with a fault tree in another file."""
    root = Element("opsa-mef")
    _label(root, title)
    data = SubElement(root, "model-data")
    for event in events:
        defined = SubElement(data, "define-basic-event", name=event.name)
        _label(defined, event.label)
        listed = SubElement(defined, "attributes")
        for name, value in event.attributes.items():
            if text := _line(value):
                SubElement(listed, "attribute", name=name, value=text)
        _expression(defined, event.stand_in)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _expression(parent: Element, found: StandIn) -> None:
    form = found.form
    if isinstance(form, Lognormal):
        # The first argument is the mean, not the median.
        _floats(
            SubElement(parent, "lognormal-deviate"), found.summary.mean, form.error_factor, 0.95
        )
    elif isinstance(form, Histogram):
        bins = SubElement(parent, "histogram")
        _floats(bins, form.edges[0])
        for edge, weight in zip(form.edges[1:], form.weights, strict=True):
            _floats(SubElement(bins, "bin"), edge, weight)
    else:
        _floats(parent, form)


def _floats(parent: Element, *values: float) -> None:
    for value in values:
        SubElement(parent, "float", value=f"{value:.10g}")


def _label(parent: Element, text: str) -> None:
    if line := _line(text):
        SubElement(parent, "label").text = line


def _line(text: str) -> str:
    return " ".join(_NOT_XML.sub(" ", text).split())


def _plain(code: str) -> str:
    letters = unicodedata.normalize("NFKD", code)
    kept = "".join(each for each in letters if not unicodedata.combining(each))
    name = re.sub("-+", "-", re.sub(r"[^A-Za-z0-9_-]+", "_", kept)).strip("-")
    return name if name[:1].isalpha() else f"HEP_{name.lstrip('_')}".rstrip("-")
