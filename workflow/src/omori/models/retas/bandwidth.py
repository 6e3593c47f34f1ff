"""The two-stage plug-in bandwidth matrix, and a kernel estimate's effective degrees of freedom.

The selector is that of Wand and Jones (1994), with the single pilot bandwidth per stage of Duong and
Hazelton (2003), on sphered points. psi[k] of order r is the integral of f times its derivative of order
r - k in x and k in y.
"""

from typing import Any

import numpy as np
from numpy.polynomial.hermite_e import hermevander
from scipy import fft, optimize

from omori.support.arrays import Floats
from omori.support.errors import OmoriError

_NODES_PER_PILOT = 12
_MOST_NODES = 1500
_REACH = 7


def plug_in_matrix(x: Floats, y: Floats, like_ks: bool = True) -> Floats:
    """The covariance of the Gaussian kernel that minimises the estimated asymptotic squared error.

    `Hpi` of the R package ks, on whose matrix Stindl and Chen define zeta, gives the result of choosing the
    second pilot from the first seven of all 64 ordered sixth derivatives, rather than from the seven
    distinct ones. `like_ks` does the same.
    """
    points, n = np.column_stack([x - x.mean(), y - y.mean()]), len(x)
    variances, axes = np.linalg.eigh(np.cov(points.T))
    if variances[0] <= 1e-12 * variances[1] or np.ptp(points, axis=0).min() == 0:
        raise OmoriError(
            "the epicentres lie on one line, so no bandwidth matrix can be chosen for them. "
            "Give bandwidth_matrix, or use background: uniform."
        )
    root = axes * np.sqrt(variances) @ axes.T
    sphered = points @ np.linalg.inv(root)
    eighth = _derivatives_at_zero(8, np.sqrt(2))  # of a standard normal density
    sixth = functionals(sphered, 6, _pilot(eighth, 6, n))
    if like_ks:
        sixth = sixth[[position.bit_count() for position in range(7)]]
    return root @ _least_error(functionals(sphered, 4, _pilot(sixth, 4, n)), n) @ root


def _derivatives(at: Floats, order: int, width: float) -> Floats:
    """Row k is the k-th derivative of a normal density."""
    z = at / width
    density = np.exp(-z * z / 2) / (np.sqrt(2 * np.pi) * width)
    return (hermevander(z, order) * density[:, None] / (-width) ** np.arange(order + 1)).T


def _derivatives_at_zero(order: int, width: float) -> Floats:
    """The derivatives of one order of a round Gaussian, at its centre."""
    along = _derivatives(np.zeros(1), order, width)[:, 0]
    return along[::-1] * along


def _pilot(higher: Floats, order: int, n: int) -> float:
    """The width g that minimises the summed squared bias of the functionals with even derivatives.

    Each bias is u own + g^2 curvature / 2, where u = 1 / (n g^(order + 2)).
    """
    own, curvature = _derivatives_at_zero(order, 1.0)[::2], (higher[:-2] + higher[2:])[::2]
    a, b, c = (2 * order + 4) * own @ own, order * own @ curvature, curvature @ curvature
    return float((2 * a / (n * (np.sqrt(b * b + 4 * a * c) - b))) ** (1 / (order + 4)))


def functionals(points: Floats, order: int, width: float) -> Floats:
    """The mean over all pairs of each derivative of a Gaussian, with the points shared among grid nodes.

    The `order` is even.
    """
    step = np.maximum(width / _NODES_PER_PILOT, np.ptp(points, axis=0) / _MOST_NODES)
    node, rest = np.divmod((points - points.min(axis=0)) / step, 1)
    node, reach = node.astype(int), np.ceil(_REACH * width / step).astype(int)
    shape = [fft.next_fast_len(int(size), real=True) for size in node.max(axis=0) + 2 + reach]
    counts = np.zeros(shape)
    for corner in np.ndindex(2, 2):
        np.add.at(counts, tuple((node + corner).T), np.prod(np.where(corner, rest, 1 - rest), axis=1))
    spectra = []  # the sum over the lags is one over frequencies, by Parseval's theorem
    for nodes, size, length in zip(reach, step, shape, strict=True):
        lags, wrapped = np.arange(-nodes, nodes + 1), np.zeros((length, order + 1))
        np.add.at(wrapped, lags, _derivatives(lags * size, order, width).T)
        spectrum = fft.fft(wrapped, axis=0).T
        spectra.append(spectrum.real + spectrum.imag)  # each is either real or imaginary
    waves = fft.rfft2(counts)
    power, columns = waves.real**2 + waves.imag**2, np.arange(waves.shape[1])
    mirrored = 1 + (2 * columns % shape[1] > 0)
    sums = (spectra[0][::-1] @ power * spectra[1][:, columns]) @ mirrored
    return sums * (-1) ** np.arange(order + 1) / counts.size / len(points) ** 2


def _least_error(psi: Floats, n: int) -> Floats:
    """The H that minimises 1 / (4 pi n sqrt(det H)) + vec(H)' Psi vec(H) / 4.

    H is a size times a shape of determinant 1, and the best size for a shape has a closed form.
    """
    form = psi[np.add.outer(range(3), range(3))]

    def shape(free: Floats) -> Floats:
        stretch, shear = np.exp(free[0]), free[1]
        return np.array([[stretch, shear], [shear, (1 + shear**2) / stretch]])

    def roughness(free: Floats) -> float:
        (xx, xy), (_, yy) = shape(free)
        return float(np.array([xx, 2 * xy, yy]) @ form @ np.array([xx, 2 * xy, yy]))

    best = optimize.minimize(lambda free: np.log(roughness(free)), np.zeros(2)).x
    return shape(best) / np.cbrt(2 * np.pi * n * roughness(best))


def degrees_of_freedom(kernels: Any) -> float:
    """The trace of the smoother's hat matrix: Stindl and Chen (2022), equation 20."""
    sums = kernels.summation(kernels.x, kernels.y)(np.ones(len(kernels.x)))
    return float(np.sum(1 / sums) / (2 * np.pi * np.sqrt(np.linalg.det(kernels.matrix))))
