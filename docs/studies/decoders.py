"""rotfeat's representations as rotation matrices, in PyTorch, so that gradients pass through."""

from collections.abc import Callable

import torch
from torch import Tensor
from torch.nn.functional import normalize


def from_6d(six: Tensor) -> Tensor:
    x = normalize(six[..., :3], dim=-1)
    z = normalize(torch.cross(x, six[..., 3:], dim=-1), dim=-1)
    return torch.stack([x, torch.cross(z, x, dim=-1), z], -1)


def from_5d(five: Tensor) -> Tensor:
    length = five[..., 2:].square().sum(-1, keepdim=True).clamp_min(1e-12).sqrt()
    missing = (length.square() - 1) / (2 * length)
    return from_6d(torch.cat([five[..., :2], missing, five[..., 2:]], -1))


def from_quat(quat: Tensor) -> Tensor:
    unit = normalize(quat, dim=-1)
    w, v = unit[..., :1, None], unit[..., 1:]
    identity = torch.eye(3).expand(*v.shape, 3)
    skew = torch.cross(identity, v[..., None, :].expand_as(identity), dim=-1)
    return (2 * w * w - 1) * identity + 2 * (v[..., :, None] * v[..., None, :] + w * skew)


def from_rotvec(rotvec: Tensor) -> Tensor:
    angle = rotvec.square().sum(-1, keepdim=True).clamp_min(1e-12).sqrt()
    return from_quat(torch.cat([(angle / 2).cos(), rotvec * (angle / 2).sin() / angle], -1))


def from_euler(angles: Tensor) -> Tensor:
    """Rz(a)·Ry(b)·Rx(c)."""
    (sa, sb, sc), (ca, cb, cc) = angles.sin().unbind(-1), angles.cos().unbind(-1)
    x = torch.stack([ca * cb, sa * cb, -sb], -1)
    y = torch.stack([ca * sb * sc - sa * cc, sa * sb * sc + ca * cc, cb * sc], -1)
    return torch.stack([x, y, torch.cross(x, y, dim=-1)], -1)


def about_y(angles: Tensor) -> Tensor:
    return from_rotvec(angles[..., None] * torch.tensor([0.0, 1.0, 0.0]))


def random_rotations(count: int) -> Tensor:
    """A uniform axis and a uniform angle, as Zhou et al. take them."""
    return from_rotvec(normalize(torch.randn(count, 3)) * torch.rand(count, 1) * torch.pi)


def degrees_apart(squared_distances: Tensor) -> Tensor:
    """Matrices an angle θ apart are 2√2 sin(θ/2) apart, which stays accurate for small θ."""
    return (2 * (squared_distances.detach() / 8).sqrt().clamp_max(1).asin()).rad2deg()


# By rotfeat's name: the decoder, and the numbers that stand for no rotation.
DECODERS: dict[str, tuple[Callable[[Tensor], Tensor], list[float]]] = {
    "6d": (from_6d, [1, 0, 0, 0, 1, 0]),
    "5d": (from_5d, [1, 0, 0, 1, 0]),
    "quat": (from_quat, [1, 0, 0, 0]),
    "rotvec": (from_rotvec, [0, 0, 0]),
    "euler": (from_euler, [0, 0, 0]),
}
