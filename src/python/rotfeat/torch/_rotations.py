"""The ten representations, to and from rotation matrices."""

import math
from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor
from torch.linalg import cross

from rotfeat._errors import Error
from rotfeat.torch._tensors import MIN_LENGTH, dot, floats, matrix_of, product, unit

# Below this square of an angle in radians, two terms of a series are exact in float64.
_SERIES_BELOW = 1e-8
# As in the Rust code: nearer than this to gimbal lock, the last angle is 0.
_GIMBAL_LOCK = 5e-7
# Enough to part two eigenvalues that differ by 1e-5 of their size.
_SQUARINGS = 22


def to_matrix(x: Tensor, representation: str) -> Tensor:
    """Decodes rotations, which may be a network's raw output.

    6D goes through Gram-Schmidt, a quaternion is normalised, and a matrix becomes the nearest
    rotation. Zeros, as in a padded frame, give the identity.

    Args:
        x: Rotations, of shape (..., k). A matrix may also be (..., 3, 3).
        representation: Any representation listed in `rotfeat.rotation`.

    Returns:
        Rotation matrices, (..., 3, 3).
    """
    codec, values = _codec(representation), floats("x", x)
    if codec.width == 9 and values.shape[-2:] == (3, 3):
        values = values.flatten(-2)
    if values.shape[-1:] != (codec.width,):
        raise Error(
            f"the shape is {tuple(values.shape)}; "
            f"expected (..., {codec.width}) for {representation}"
        )
    return codec.decode(values)


def from_matrix(m: Tensor, representation: str) -> Tensor:
    """Encodes rotations, as `rotfeat.rotation.convert` does. Quaternions have w >= 0.

    Args:
        m: Rotation matrices, (..., 3, 3).
        representation: Any representation listed in `rotfeat.rotation`.

    Returns:
        A tensor of shape (..., k).
    """
    return _codec(representation).encode(_matrices("m", m))


def geodesic(a: Tensor, b: Tensor) -> Tensor:
    """The angle between rotations, accurate near 0 and near a half turn.

    Args:
        a: Rotation matrices, (..., 3, 3).
        b: Rotation matrices, whose leading axes broadcast with those of `a`.

    Returns:
        Radians, from 0 to pi, of shape (...).
    """
    first, second = _matrices("a", a), _matrices("b", b)
    try:
        torch.broadcast_shapes(first.shape, second.shape)
    except RuntimeError:
        shapes = f"{tuple(first.shape)} and {tuple(second.shape)}"
        raise Error(f"a and b have the shapes {shapes}, which cannot be broadcast") from None
    xx, xy, xz, yx, yy, yz, zx, zy, zz = product(first.mT, second).flatten(-2).unbind(-1)
    # Unlike a square root's, a norm's gradient at zero is zero.
    twice_sine = torch.linalg.vector_norm(torch.stack([zy - yz, xz - zx, yx - xy], -1), dim=-1)
    return torch.atan2(twice_sine, xx + yy + zz - 1)


def _matrices(name: str, given: Tensor) -> Tensor:
    values = floats(name, given)
    if values.shape[-1:] == (9,):
        return torch.unflatten(values, -1, (3, 3))
    if values.shape[-2:] != (3, 3):
        raise Error(f"{name} has the shape {tuple(values.shape)}; expected matrices, (..., 3, 3)")
    return values


def _from_6d(six: Tensor) -> Tensor:
    first, second = six.split(3, -1)
    x = unit(first, [1, 0, 0])
    # Any normal serves where the two are parallel. This one is +z for +x.
    a, b, c = x.detach().unbind(-1)
    spare = torch.where(
        (a.abs() > b.abs())[..., None],
        torch.stack([-c, 0 * a, a], -1),
        torch.stack([0 * a, -c, b], -1),
    )
    z = unit(
        cross(x, unit(second, [0, 1, 0])), spare, max(MIN_LENGTH, 4 * torch.finfo(x.dtype).eps)
    )
    return torch.stack([x, cross(z, x), z], -1)


def _from_5d(five: Tensor) -> Tensor:
    head, tail = five.split([2, 3], -1)
    tail = torch.where(dot(tail, tail) < MIN_LENGTH**2, tail.new_tensor([0, 1, 0]), tail)
    squared = dot(tail, tail)
    return _from_6d(torch.cat([head, (squared - 1) / (2 * squared.sqrt()), tail], -1))


def _to_5d(m: Tensor) -> Tensor:
    head, tail = _to_6d(m).split([2, 4], -1)
    u = unit(tail, [0, 0, 1, 0])
    return torch.cat([head, u[..., 1:] / (1 - u[..., :1])], -1)


def _to_6d(m: Tensor) -> Tensor:
    return m.mT[..., :2, :].flatten(-2)


def _from_unit_quat(quat: Tensor) -> Tensor:
    w, v = torch.split(quat, [1, 3], -1)
    x, y, z = (2 * w * v).unbind(-1)
    diagonal = 1 - 2 * dot(v, v)[..., 0]
    outer = 2 * v[..., :, None] * v[..., None, :]
    return outer + matrix_of([diagonal, -z, y], [z, diagonal, -x], [-y, x, diagonal])


def _from_quat(quat: Tensor) -> Tensor:
    return _from_unit_quat(unit(quat, [1, 0, 0, 0]))


def _davenport(m: Tensor, shift: float) -> Tensor:
    """Its leading eigenvector is the nearest rotation's quaternion. At a shift of 1, it is 4qqᵀ."""
    xx, xy, xz, yx, yy, yz, zx, zy, zz = m.flatten(-2).unbind(-1)
    return matrix_of(
        [shift + xx + yy + zz, zy - yz, xz - zx, yx - xy],
        [zy - yz, shift + xx - yy - zz, xy + yx, xz + zx],
        [xz - zx, xy + yx, shift - xx + yy - zz, yz + zy],
        [yx - xy, xz + zx, yz + zy, shift - xx - yy + zz],
    )


def _quat_in(outer: Tensor) -> Tensor:
    """Each row of qqᵀ is a multiple of q, and the one with the largest diagonal is far from 0."""
    row = outer.diagonal(0, -2, -1).argmax(-1)[..., None, None]
    return unit(outer.gather(-2, row.expand(*outer.shape[:-2], 1, 4)).squeeze(-2), [1, 0, 0, 0])


def _to_quat(m: Tensor) -> Tensor:
    quat = _quat_in(_davenport(m, 1))
    return torch.where(quat[..., :1] < 0, -quat, quat)


def _nearest(nine: Tensor) -> Tensor:
    """By repeated squaring, since an SVD has no gradient where the input is a rotation already."""
    m = unit(nine, [1, 0, 0, 0, 1, 0, 0, 0, 1]).unflatten(-1, (3, 3))
    # The shift makes every eigenvalue positive, so that the largest in size is the one wanted.
    power = _davenport(m, math.sqrt(3))
    for _ in range(_SQUARINGS):
        power = product(power, power)
        power = power / power.diagonal(0, -2, -1).sum(-1)[..., None, None]
    return _from_unit_quat(_quat_in(power))


def _from_rotvec(rotvec: Tensor) -> Tensor:
    squared = dot(rotvec, rotvec)
    is_small = squared < _SERIES_BELOW
    angle = squared.masked_fill(is_small, 1).sqrt()
    w = torch.where(is_small, 1 - squared / 8, (angle / 2).cos())
    factor = torch.where(is_small, 0.5 - squared / 48, (angle / 2).sin() / angle)
    return _from_unit_quat(torch.cat([w, factor * rotvec], -1))


def _to_rotvec(m: Tensor) -> Tensor:
    w, v = torch.split(_to_quat(m), [1, 3], -1)
    squared = dot(v, v)
    is_small = squared < _SERIES_BELOW
    sine = squared.masked_fill(is_small, 1).sqrt()
    return v * torch.where(is_small, 2 + squared / 3, 2 * torch.atan2(sine, w) / sine)


def _from_sines(sines: Tensor, cosines: Tensor) -> Tensor:
    """Rz(a)·Ry(b)·Rx(c)."""
    (sa, sb, sc), (ca, cb, cc) = sines.unbind(-1), cosines.unbind(-1)
    return matrix_of(
        [ca * cb, ca * sb * sc - sa * cc, ca * sb * cc + sa * sc],
        [sa * cb, sa * sb * sc + ca * cc, sa * sb * cc - ca * sc],
        [-sb, cb * sc, cb * cc],
    )


def _from_sincos(six: Tensor) -> Tensor:
    return _from_sines(*unit(six.unflatten(-1, (3, 2)), [0, 1]).unbind(-1))


def _to_euler(m: Tensor) -> Tensor:
    """From two planar vectors, whose angles are half of a - c and of a + c.

    Unlike an arcsine, this loses no accuracy near gimbal lock, where one of the two vanishes.
    """
    w, x, y, z = _to_quat(m).unbind(-1)
    planar = matrix_of([z - x, w + y], [z + x, w - y])
    lengths = torch.linalg.vector_norm(planar, dim=-1)
    is_locked = lengths < _GIMBAL_LOCK
    halves = torch.atan2(*planar.masked_fill(is_locked[..., None], 1).unbind(-1))
    half_difference, half_sum = torch.where(is_locked, halves.flip(-1), halves).unbind(-1)
    middle = math.pi / 2 - 2 * torch.atan2(lengths[..., 1], lengths[..., 0])
    angles = torch.stack([half_sum + half_difference, middle, half_sum - half_difference], -1)
    angles = torch.where(angles > math.pi, angles - math.tau, angles)
    return torch.where(angles <= -math.pi, angles + math.tau, angles)


def _to_sincos(m: Tensor) -> Tensor:
    angles = _to_euler(m)
    return torch.stack([angles.sin(), angles.cos()], -1).flatten(-2)


class _Codec(NamedTuple):
    width: int
    decode: Callable[[Tensor], Tensor]
    encode: Callable[[Tensor], Tensor]


_CODECS = {
    "6d": _Codec(6, _from_6d, _to_6d),
    "5d": _Codec(5, _from_5d, _to_5d),
    "quat": _Codec(4, _from_quat, _to_quat),
    "quat-xyzw": _Codec(4, lambda q: _from_quat(q.roll(1, -1)), lambda m: _to_quat(m).roll(-1, -1)),
    "quat-hemisphere": _Codec(4, _from_quat, _to_quat),
    "6d-rows": _Codec(6, lambda six: _from_6d(six).mT, lambda m: _to_6d(m.mT)),
    "matrix": _Codec(9, _nearest, lambda m: m.flatten(-2)),
    "rotvec": _Codec(3, _from_rotvec, _to_rotvec),
    "euler": _Codec(3, lambda angles: _from_sines(angles.sin(), angles.cos()), _to_euler),
    "euler-sincos": _Codec(6, _from_sincos, _to_sincos),
}


def _codec(representation: str) -> _Codec:
    codec = _CODECS.get(str(representation).replace("_", "-"))
    if codec is None:
        raise Error(
            f"there is no representation `{representation}`; expected one of {', '.join(_CODECS)}"
        )
    return codec


def width_of(representation: str) -> int:
    return _codec(representation).width
