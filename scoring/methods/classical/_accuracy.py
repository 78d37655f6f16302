"""Tests of whether u = F(realization) is uniform over the seeds. Each gives a p-value.

Rongen, Nane, Morales-Nápoles and Cooke, doi 10.1002/ffo2.70009.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy import stats
from scipy.special import fresnel

from ._scores import Floats

# The approximations for CRPS and Cramér-von Mises cannot tell smaller p-values apart.
LEAST = 1e-10
_TERMS = 2**16


def uniformity(test: str, places: Floats) -> Floats:
    """Over the last axis, where NaN is a seed that does not count."""
    ordered = np.sort(np.clip(places, 1e-300, 1 - 1e-16), axis=-1)
    sizes = (~np.isnan(ordered)).sum(axis=-1)
    scores = np.full(sizes.shape, np.nan)
    for size in np.unique(sizes[sizes > 0]):
        own = ordered[sizes == size, :size]
        # With one seed, all four tests are the same test.
        scores[sizes == size] = _TESTS[test](own) if size > 1 else 1 - np.abs(2 * own[:, 0] - 1)
    return np.asarray(np.clip(scores, 0, 1))


def _crps(places: Floats) -> Floats:
    size = places.shape[1]
    tail = _squared_uniforms_above(size)
    at = ((2 * places - 1) ** 2).mean(axis=1) * len(tail)
    return np.asarray(np.maximum(np.interp(at, np.arange(len(tail)), tail), LEAST))


@lru_cache(maxsize=32)
def _squared_uniforms_above(size: int) -> Floats:
    """P(sum of `size` squared uniforms > t), for t on an even grid over [0, size).

    It is the Fourier series of the density, integrated term by term.
    """
    orders = np.arange(1, _TERMS)
    reach = 2 * np.sqrt(orders / size)
    sines, cosines = fresnel(reach)
    terms = ((cosines - 1j * sines) / reach) ** size / (2j * np.pi * orders)
    waves = np.fft.irfft(np.append(0, terms), 2 * _TERMS, norm="forward")
    return np.asarray(5 / 6 - np.arange(2 * _TERMS) / (2 * _TERMS) - waves)


def _kolmogorov_smirnov(places: Floats) -> Floats:
    size = places.shape[1]
    above = np.arange(1, size + 1) / size - places
    distances, back = np.unique(
        np.maximum(above, 1 / size - above).max(axis=1), return_inverse=True
    )
    return np.asarray(stats.kstwo.sf(distances, size)[back])


def _cramer_von_mises(places: Floats) -> Floats:
    return np.asarray(
        np.maximum(stats.cramervonmises(places, stats.uniform.cdf, axis=1).pvalue, LEAST)
    )


def _anderson_darling(places: Floats) -> Floats:
    """By Marsaglia and Marsaglia (2004): the limiting distribution, corrected for the size."""
    n = places.shape[1]
    z = -n - (np.log(places) + np.log1p(-places[:, ::-1])) @ np.arange(1, 2 * n, 2) / n
    near = (
        np.exp(-1.2337141 / z)
        / np.sqrt(z)
        * polyval(z, (2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691))
    )
    far = np.exp(-np.exp(polyval(z, (1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146))))
    limit, edge = np.where(z < 2, near, far), 0.01265 + 0.1757 / n
    t = limit / edge
    low = np.sqrt(t) * (1 - t) * (49 * t - 102) * (0.0037 / n**2 + 0.00078 / n + 0.00006)
    middle = polyval(
        (limit - edge) / (0.8 - edge), (-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864)
    ) * (0.04213 + 0.01365 / n)
    high = polyval(limit, (-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844))
    return np.asarray(1 - limit - np.select([limit < edge, limit <= 0.8], [low, middle], high) / n)


_TESTS: dict[str, Callable[[Floats], Floats]] = {
    "crps": _crps,
    "ks": _kolmogorov_smirnov,
    "cvm": _cramer_von_mises,
    "ad": _anderson_darling,
}
