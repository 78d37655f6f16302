"""Marks on an SVG canvas.

Each mark carries its light-theme look as attributes, so that a saved file stands alone, and a
class by which the stylesheet recolours it on a page.
"""

import re
from collections.abc import Iterable
from html import escape

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from elicit.charts.axes import Axis

_INK, _MUTED, _GRID, _ACCENT, _TINT, _TRUTH = (
    "#1b2430", "#5b6676", "#e1e5ea", "#0b6470", "#d3e9ec", "#a8430f",
)  # fmt: skip
_FAINT = "#9aa4b1"
_LINE = {"fill": "none", "stroke-linecap": "round", "stroke-linejoin": "round"}
LOOKS = {
    "label": {"fill": _INK},
    "label-strong": {"fill": _INK, "font-weight": "600"},
    "label-inverse": {"fill": "#fff"},
    "label-muted": {"fill": _MUTED},
    "label-truth": {"fill": _TRUTH, "font-weight": "600"},
    "grid": {**_LINE, "stroke": _GRID},
    "plain": {**_LINE, "stroke": _MUTED, "stroke-width": "1.5"},
    "plain-dot": {"fill": _MUTED},
    "faint": {**_LINE, "stroke": _FAINT},
    "faint-dot": {"fill": _FAINT},
    "other": {**_LINE, "stroke": _INK, "stroke-width": "1.5", "stroke-dasharray": "5 4"},
    "other-dot": {"fill": _INK},
    "accent": {**_LINE, "stroke": _ACCENT, "stroke-width": "2.5"},
    "accent-dot": {"fill": _ACCENT},
    "thread": {"fill": "none", "stroke": _ACCENT, "stroke-opacity": "0.22"},
    "plate": {"fill": "#fff", "fill-opacity": "0.9", "rx": "3"},
    "solid": {"fill": _ACCENT, "stroke": _TINT},
    "area": {"fill": _TINT, "stroke": _ACCENT},
    "truth": {**_LINE, "stroke": _TRUTH, "stroke-width": "1.5", "stroke-dasharray": "2 3"},
}
_ATTRIBUTES = {
    look: " ".join(f'{name}="{value}"' for name, value in {"class": f"mark-{look}", **own}.items())
    for look, own in LOOKS.items()
}
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")
CHARACTER_WIDTH = 7.2


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1].rstrip() + "…"


class Drawing:
    def __init__(self, title: str, width: float, height: float) -> None:
        self.title, self.width, self.height = title, width, height
        self.marks: list[str] = []

    def line(self, look: str, *points: tuple[float, float]) -> None:
        self._add("polyline", look, points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points))

    def dot(self, look: str, x: float, y: float, radius: float = 3.5) -> None:
        self._add("circle", look, cx=x, cy=y, r=radius)

    def box(self, look: str, x: float, y: float, width: float, height: float) -> None:
        self._add("rect", look, x=x, y=y, width=width, height=height)

    def text(self, look: str, x: float, y: float, words: str, anchor: str = "start") -> None:
        """`y` is the middle of the line."""
        self._add("text", look, words, x=x, y=y + 4, **{"text-anchor": anchor})

    def x_axis(
        self, axis: Axis, top: float, bottom: float, title: str = "", spacing: float = 80
    ) -> None:
        for x, label in axis.ticks(spacing):
            self.line("grid", (x, top), (x, bottom))
            self.text("label-muted", x, bottom + 12, label, "middle")
        if title := ", ".join(filter(None, [title, "log scale" if axis.log else ""])):
            self.text("label-muted", (axis.start + axis.end) / 2, bottom + 30, title, "middle")

    def y_axis(self, axis: Axis, across: Axis, title: str) -> None:
        self.text("label-muted", 0, 10, title)
        for y, label in axis.ticks(50):
            self.line("grid", (across.start, y), (across.end, y))
            self.text("label-muted", across.start - 8, y, label, "end")

    def rule(self, axis: Axis, value: float, top: float, bottom: float, label: str) -> None:
        """A labelled vertical line, for a true value."""
        x, half = axis.at(value), len(label) * CHARACTER_WIDTH / 2
        self.line("truth", (x, top), (x, bottom))
        self.text("label-truth", min(max(x, half), self.width - half), top - 9, label, "middle")

    def inline(self) -> SafeString:
        return self._svg(self.marks)

    def standalone(self) -> str:
        paper = mark_safe('<rect width="100%" height="100%" fill="#fff"/>')
        return '<?xml version="1.0" encoding="UTF-8"?>\n' + self._svg([paper, *self.marks])

    def _svg(self, marks: Iterable[str]) -> SafeString:
        return format_html(
            '<svg xmlns="http://www.w3.org/2000/svg" class="chart" role="img" width="{0}" '
            'height="{1}" viewBox="0 0 {0} {1}" font-family="system-ui, sans-serif" '
            'font-size="12"><title>{2}</title>{3}</svg>',
            round(self.width),
            round(self.height),
            _NOT_XML.sub(" ", self.title),
            mark_safe("".join(marks)),
        )

    def _add(self, tag: str, look: str, words: str = "", **place: float | str) -> None:
        # Not `format_html`, which is too slow for a panel of hundreds. Only `words` is free text.
        placed = "".join(
            f' {name}="{value if isinstance(value, str) else format(value, ".1f")}"'
            for name, value in place.items()
        )
        content = escape(_NOT_XML.sub(" ", words))
        self.marks.append(f"<{tag} {_ATTRIBUTES[look]}{placed}>{content}</{tag}>")
