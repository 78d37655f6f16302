"""From indices to HEPs, along the line that the anchors fix."""

import math
from collections.abc import Sequence

from scoring.methods import InvalidInput
from scoring.methods.anchoring import (
    SAME_VALUE,
    Anchor,
    check_anchors,
    fit,
    influence,
    least_squares,
)

from ._data import Calibration, Estimate, Link, Refusal

NARROW_SPAN = 0.2
# Anchors that nearly coincide give slopes whose powers of ten no float can hold.
_LARGEST_EXPONENT = 300
_LN_10 = math.log(10)


def calibrate(
    anchors: Sequence[Anchor], anchor_sli: Sequence[float], link: Link = "log_hep"
) -> Calibration | Refusal:
    """Fit the line by least squares, or say why these anchors give none."""
    check_anchors(anchors)
    if link not in ("log_hep", "log_success"):
        raise InvalidInput(f"The link must be log_hep or log_success, not {link}.")
    if len(anchors) < 2:
        return Refusal(
            "too_few_anchors",
            "HEPs need at least two reference tasks of known HEP, so there are indices only.",
        )
    names = ", ".join(anchor.task for anchor in anchors)
    span = max(anchor_sli) - min(anchor_sli)
    if span <= SAME_VALUE:
        return Refusal(
            "equal_indices",
            f"The reference tasks ({names}) have the same index, so they cannot turn indices "
            "into HEPs. Revisit their ratings, or choose one good and one poor reference task.",
        )
    if link == "log_hep":
        line = fit(anchors, anchor_sli)
    else:
        line = least_squares(anchor_sli, [math.log1p(-each.hep) / _LN_10 for each in anchors])
    if not (line.a < 0 if link == "log_hep" else line.a > 0):
        return Refusal(
            "wrong_direction",
            f"Among the reference tasks ({names}), the HEP does not fall as the index rises. "
            "Revisit their ratings, the ideal points or their HEPs.",
        )
    return Calibration(
        link=link,
        a=line.a,
        b=line.b,
        anchor_sli=tuple(anchor_sli),
        residuals=line.residuals,
        narrow_span=span < NARROW_SPAN - SAME_VALUE,
    )


def estimate(calibration: Calibration | None, sli: float) -> Estimate:
    """The HEP at an index, with its flags."""
    if calibration is None:
        return Estimate(sli=sli)
    height = calibration.a * sli + calibration.b
    if calibration.link == "log_hep":
        raw = 10 ** min(height, 1.0) if height > -_LARGEST_EXPONENT else 0.0
    else:
        raw = -math.expm1(min(height, 1.0) * _LN_10)
    low, high = min(calibration.anchor_sli), max(calibration.anchor_sli)
    return Estimate(
        sli=sli,
        hep=min(raw, 1.0) if raw > 0 else None,
        extrapolated=not low - SAME_VALUE <= sli <= high + SAME_VALUE,
        capped=raw > 1 + 1e-12,
        no_value=raw <= 0,
    )


def error_factor(calibration: Calibration, anchors: Sequence[Anchor], sli: float) -> float | None:
    """log10 EF = Σ |h_k|·log10 EF_k, under the default link and if every anchor has an EF."""
    given = [anchor.error_factor for anchor in anchors if anchor.error_factor is not None]
    if calibration.link != "log_hep" or len(given) < len(anchors):
        return None
    pulls = influence(calibration.anchor_sli, sli)
    exponent = math.fsum(abs(h) * math.log10(ef) for h, ef in zip(pulls, given, strict=True))
    return 10**exponent if exponent < _LARGEST_EXPONENT else None
