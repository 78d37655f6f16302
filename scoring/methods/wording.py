"""How messages name an expert."""

import re


def titled(title: str, name: str) -> str:
    """`expert A`, but not `expert Expert A`: ids in files often bring the title along."""
    return name if re.match(rf"(?i){title}(?![^\W\d_])", str(name)) else f"{title} {name}"
