"""The default columns of `rotfeat extract`, with pybvh, NumPy and pyarrow on two processes.

It is given the direction and the frames to skip, and takes no statistics.
"""

import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pybvh
from pybvh import rotations


def rate(values, fps):
    rates = np.empty_like(values)
    rates[1:] = np.diff(values, axis=0) * fps
    rates[0] = rates[1]
    return rates


def representations(matrices):
    six = np.concatenate([matrices[..., 0], matrices[..., 1]], axis=-1)
    unit = six[..., 2:] / np.linalg.norm(six[..., 2:], axis=-1, keepdims=True)
    five = np.concatenate([six[..., :2], unit[..., 1:] / (1 - unit[..., :1])], axis=-1)
    quat = rotations.rotmat_to_quat(matrices)
    flips = np.concatenate([quat[:1, ..., 0], np.sum(quat[1:] * quat[:-1], axis=-1)]) < 0
    quat *= np.cumprod(np.where(flips, -1.0, 1.0), axis=0)[..., None]
    return {"6d": six, "5d": five, "quat": quat}


def columns_of(path, skip, direction):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        clip = pybvh.read_bvh_file(path, world_up="+y")
    fps = round(1 / clip.frame_time)
    local = clip.to_rotmat()[1][skip:]
    world = clip.joint_positions()[skip:]
    g, velocity, relative = local[:, 0], rate(world, fps), world[:, 1:] - world[:, :1]
    columns = {"root_pos": world[:, 0], "root_height": world[:, 0, 1]}
    columns |= {f"joint_rot_{name}": x for name, x in representations(local[:, 1:]).items()}
    for name, r in [("gf", None), ("dif", np.array([0.0, 0.0, 1.0])), ("dim", direction)]:
        vel, pos, rot = velocity, relative, g
        if r is not None:
            v = g @ r
            azimuth = np.arctan2(v[:, 0], v[:, 2]) - np.arctan2(r[0], r[2])
            heading = np.unwrap((azimuth + np.pi) % (2 * np.pi) - np.pi)
            turn = np.zeros_like(g)  # Ry(heading): a row vector times it is turned back.
            turn[:, 0, 0] = turn[:, 2, 2] = np.cos(heading)
            turn[:, 0, 2], turn[:, 2, 0], turn[:, 1, 1] = np.sin(heading), -np.sin(heading), 1
            vel, pos, rot = velocity @ turn, relative @ turn, turn.transpose(0, 2, 1) @ g
            vel[0] = vel[1]
            clearance = np.arctan2(np.hypot(v[:, 0], v[:, 2]), np.abs(v[:, 1]))
            columns[f"{name}_heading"] = heading
            columns[f"{name}_heading_rate"] = rate(heading, fps)
            columns[f"{name}_clearance_deg"] = np.degrees(clearance)
        columns |= {f"{name}_root_vel": vel[:, 0], f"{name}_joint_vel": vel[:, 1:]}
        columns |= {f"{name}_root_rot_{k}": x for k, x in representations(rot).items()}
        columns[f"{name}_joint_pos"] = pos
    return columns, fps


def write_clip(job, direction, output):
    path, skip = job
    columns, fps = columns_of(path, skip, direction)
    frames = np.arange(len(columns["root_pos"]), dtype=np.int32)
    arrays = {"clip": pa.repeat(path.stem, len(frames)), "frame": frames}
    arrays["time"] = (skip + frames) / fps
    for name, values in columns.items():
        flat = pa.array(values.astype(np.float32).ravel())
        width = len(flat) // len(frames)
        arrays[name] = flat if values.ndim == 1 else pa.FixedSizeListArray.from_arrays(flat, width)
    options = {"compression": "none", "use_dictionary": False, "write_statistics": False}
    pq.write_table(pa.table(arrays), output / f"{path.stem}.parquet", **options)


def run(skips: dict[Path, int], direction, output: Path):
    """Forks, so that the time of importing the libraries is not held against it."""
    output.mkdir()
    direction = np.array(direction) / np.linalg.norm(direction)
    jobs = sorted(skips.items(), key=lambda job: -job[0].stat().st_size)
    with ProcessPoolExecutor(2, mp_context=get_context("fork")) as pool:
        list(pool.map(partial(write_clip, direction=direction, output=output), jobs))
