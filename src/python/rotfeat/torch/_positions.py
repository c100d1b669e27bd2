"""World positions from a model's columns."""

from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import torch
from torch import Tensor

from rotfeat import _native
from rotfeat._arguments import PathLike
from rotfeat._dataset import Dataset, StoredClip, opened
from rotfeat._errors import Error
from rotfeat.torch._rotations import to_matrix, width_of
from rotfeat.torch._tensors import floats, matrix_of, product, turned

_SETS = ("gf", "dif", "dim", "steady")
# For each dataset and each list of names, the columns to read. A loss asks at every step.
_CHOICES: WeakKeyDictionary[Dataset, dict[tuple[str, ...], list[str]]] = WeakKeyDictionary()


def positions(
    columns: Mapping[str, Any], dataset: PathLike, offsets: Tensor | None = None
) -> Tensor:
    """Computes the joints' world positions as `rotfeat.from_features` does, but differentiably.

    It reads the same columns as `from_features`. If `root_pos` or the heading is missing, it is
    integrated from its velocity, starting at the origin or at zero. If there are no rotations, the
    feature set's joint positions, such as `dim_joint_pos`, are transformed to world space.

    Args:
        columns: Denormalised tensors, each (..., T, *its shape). Other keys are ignored, so padded
            frames get positions too: use the `mask` to leave them out of a loss.
        dataset: The `Dataset` that the model was trained on. A path works, but is opened each call.
        offsets: Each clip's own bones, (..., N, 3), from `Dataset.offsets_of`. By default, the
            bones that all the dataset's clips share. A `joint_offset` column overrides both.

    Returns:
        A tensor of shape (..., T, N, 3), with the joints in the order of the dataset's `names`.
    """
    if not isinstance(columns, Mapping):
        raise Error("columns must be a dict from column name to tensor")
    data = opened(dataset)
    found = _Columns(columns, data)
    heading = _heading(found, data)
    root = _root_path(found, data, heading)[..., None, :]
    if len(data._first.names) == 1:
        return root
    if "root_rot" not in found:
        relative = turned(heading[..., None, :, :], found["joint_pos"])
        return torch.cat([root, root + relative], -2)
    if (other := data._differences[1]) is not None:
        raise Error(
            f"{data.path}: {other.id} differs from {data.clips[0].id} in its body axes, or in "
            "joints that were left out; extract the dataset again with retarget="
        )
    body = product(heading, found.matrices("root_rot"))
    root_rotation = product(body, body.new_tensor(data._first.body_axes).mT)
    bones = found["joint_offset"] if "joint_offset" in found else _bones(data, offsets, root)
    return root + _kinematics(data._first, root_rotation, found.matrices("joint_rot"), bones)


class _Columns(dict[str, Tensor]):
    """The chosen columns, by their names without the feature set and the representation."""

    def __init__(self, columns: Mapping[str, Any], data: Dataset) -> None:
        joints, given = len(data._first.names) - 1, tuple(map(str, columns))
        choices = _CHOICES.setdefault(data, {})
        if given not in choices:
            choices[given] = _native.columns_to_restore(data._file(data.clips[0]), list(given))
        self._representations: dict[str, str] = {}
        leading: dict[str, torch.Size] = {}
        for name in choices[given]:
            prefix, _, rest = name.partition("_")
            quantity, is_rotation, representation = (rest if prefix in _SETS else name).partition(
                "_rot_"
            )
            if quantity == "end_pos":
                continue
            if is_rotation:
                quantity += "_rot"
                self._representations[quantity] = representation
            shape = _shape(quantity, representation, joints)
            values = self[quantity] = floats(name, columns[name])
            if values.ndim <= len(shape) or values.shape[values.ndim - len(shape) :] != shape:
                expected = ", ".join(["...", "T", *map(str, shape)])
                raise Error(f"{name} has the shape {tuple(values.shape)}; expected ({expected})")
            leading[name] = values.shape[: values.ndim - len(shape)]
        if len(set(leading.values())) > 1:
            shapes = ", ".join(f"{name} {tuple(axes)}" for name, axes in leading.items())
            raise Error(f"the columns' leading axes differ: {shapes}")
        if any(values.dtype == torch.float64 for values in self.values()):
            self.update({quantity: values.double() for quantity, values in self.items()})

    def matrices(self, quantity: str) -> Tensor:
        return to_matrix(self[quantity], self._representations[quantity])


def _shape(quantity: str, representation: str, joints: int) -> tuple[int, ...]:
    if quantity in ("root_height", "heading", "heading_rate"):
        return ()
    each = width_of(representation) if representation else 3
    return (joints, each) if quantity.startswith("joint") else (each,)


def _summed(rates: Tensor, fps: float) -> Tensor:
    """Of (..., T, k), from zero. Row 0's rate is only a copy of row 1's."""
    return torch.cat([torch.zeros_like(rates[..., :1, :]), rates[..., 1:, :].cumsum(-2) / fps], -2)


def _heading(found: _Columns, data: Dataset) -> Tensor:
    """The rotation about Y in each frame."""
    if "heading_rate" in found:
        angles = _summed(found["heading_rate"][..., None], data.fps)[..., 0]
        angles = angles + found["heading"][..., :1] if "heading" in found else angles
    elif "heading" in found:
        angles = found["heading"]
    else:
        path = found["root_vel" if "root_vel" in found else "root_pos"]
        angles = torch.zeros_like(path[..., 0])
    sin, cos, zero = angles.sin(), angles.cos(), torch.zeros_like(angles)
    return matrix_of([cos, zero, sin], [zero, zero + 1, zero], [-sin, zero, cos])


def _root_path(found: _Columns, data: Dataset, heading: Tensor) -> Tensor:
    if "root_vel" not in found:
        return found["root_pos"]
    path = _summed(turned(heading, found["root_vel"]), data.fps)
    if "root_pos" in found:
        path = path + found["root_pos"][..., :1, :]
    else:
        path = path + path.new_tensor([0, data._first.first_root_height, 0])
    if "root_height" in found:
        path = torch.stack([path[..., 0], found["root_height"], path[..., 2]], -1)
    return path


def _bones(data: Dataset, offsets: Tensor | None, root: Tensor) -> Tensor:
    """The joints' offsets, with an axis for the frames. `root` is (..., T, 1, 3)."""
    if offsets is None and (other := data._differences[0]) is not None:
        raise Error(
            f"{data.path}: the bones of {other.id} differ from those of {data.clips[0].id}; pass "
            "offsets= with each clip's dataset.offsets_of(clip), or extract the dataset again with "
            'retarget="humanoid" (--retarget on the command line)'
        )
    bones = floats("offsets", data.offsets if offsets is None else offsets).to(root)
    count, leading = len(data._first.names), root.shape[:-3]
    pairs = zip(reversed(bones.shape[:-2]), reversed(leading), strict=False)
    fits = bones.ndim - 2 <= len(leading) and all(own in (1, wanted) for own, wanted in pairs)
    if bones.shape[-2:] != (count, 3) or not fits:
        raise Error(
            f"offsets has the shape {tuple(bones.shape)}; "
            f"expected ({count}, 3), or {(*leading, count, 3)} with one for each clip"
        )
    return bones[..., None, 1:, :]


def _kinematics(skeleton: StoredClip, root: Tensor, rotations: Tensor, bones: Tensor) -> Tensor:
    """Each joint's position from the root. A joint's parent comes before it."""
    world, places = [root], [torch.zeros_like(root[..., 0])]
    has_children = set(skeleton.parents)
    for joint, (rotation, bone) in enumerate(
        zip(rotations.unbind(-3), bones.unbind(-2), strict=True), 1
    ):
        above, start = world[skeleton.parents[joint]], places[skeleton.parents[joint]]
        if (gap := skeleton.gaps[joint]) is not None:
            start = start + turned(above, above.new_tensor(gap[1]))
            above = product(above, above.new_tensor(gap[0]))
        places.append(start + turned(above, bone))
        world.append(product(above, rotation) if joint in has_children else above)
    return torch.stack(places, -2)
