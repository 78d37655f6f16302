"""Charts as PNG, for Word."""

from pathlib import Path

from resvg_py import svg_to_bytes

# A server may have no fonts at all, and the rasteriser would then drop every label in silence.
_FONTS = Path(__file__).parent / "fonts"
_FAMILY = "Inter"
_ZOOM = 2.2
# Latin, Greek and Cyrillic letters, punctuation and mathematical signs.
_COVERED = (range(0x500), range(0x1E00, 0x2213))


def as_png(svg: str) -> bytes:
    """The machine's own fonts take long to load, so they serve only for other scripts."""
    is_covered = all(any(ord(sign) in block for block in _COVERED) for sign in set(svg))
    return svg_to_bytes(
        svg_string=svg,
        background="#fff",
        zoom=_ZOOM,
        font_dirs=[str(_FONTS)],
        sans_serif_family=_FAMILY,
        skip_system_fonts=is_covered,
    )
