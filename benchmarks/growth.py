"""Every kind of page, at 8 experts and 30 variables and at 80 and 300.

No page may make more queries in the larger study. Its processor time and its peak memory may grow
by no more than the answers do, which is a hundredfold.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

from benchmarks._site.services import bare_site

SMALL = 8, 30
SHOWN = 12


class Cost(NamedTuple):
    queries: int
    seconds: float
    bytes: int


def measure(size: tuple[int, int], brief: bool) -> dict[str, Cost]:
    print(f"Measuring {size[0]} experts and {size[1]} variables.", flush=True)
    with bare_site({"ELICIT_ALLOWED_HOSTS": "testserver"}) as site:
        site.elicit("manage", "migrate")
        costs = site.inside("page_costs", *size, brief)
        return {name: Cost(*cost) for name, cost in costs.items()}


def misses(small: dict[str, Cost], large: dict[str, Cost], factor: float) -> Iterator[str]:
    for name, before in small.items():
        if not (after := large.get(name)):
            yield f"{name}: no such page in the larger study."
            continue
        if after.queries > before.queries:
            yield f"{name}: {before.queries} queries became {after.queries}."
        if after.seconds > factor * before.seconds:
            yield f"{name}: its time grew {after.seconds / before.seconds:.0f} times."
        if after.bytes > factor * before.bytes:
            yield f"{name}: its memory grew {after.bytes / before.bytes:.0f} times."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--times", type=int, choices=range(2, 11), default=10, help="how much larger; default: 10"
    )
    parser.add_argument(
        "--all", action="store_true", help="every download, in every role and phase; takes hours"
    )
    options = parser.parse_args()
    times, brief = options.times, not options.all
    small, large = measure(SMALL, brief), measure((times * SMALL[0], times * SMALL[1]), brief)
    both = [name for name in small if name in large]
    print(f"\n{len(both)} pages, with {times**2} times the answers. The slowest:")
    print(f"{'':58}{'queries':>12}{'ms':>16}{'MB':>16}")
    for name in sorted(both, key=lambda name: -large[name].seconds)[:SHOWN]:
        a, b = small[name], large[name]
        print(
            f"{name[:57]:58}{a.queries:6}{b.queries:6}{1000 * a.seconds:8.0f}"
            f"{1000 * b.seconds:8.0f}{a.bytes / 1e6:8.1f}{b.bytes / 1e6:8.1f}"
        )
    slower = max(large[name].seconds / small[name].seconds for name in both)
    larger = max(large[name].bytes / small[name].bytes for name in both)
    print(f"At most, time grew {slower:.0f} times and memory {larger:.0f} times.")
    missed = list(misses(small, large, times**2))
    for miss in missed:
        print(f"MISSED: {miss}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
