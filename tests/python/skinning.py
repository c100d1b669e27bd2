"""Plays a GLB as the glTF specification says, with none of rotfeat's code."""

import json
import struct
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

KINDS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}


class Glb:
    def __init__(self, path):
        data = Path(path).read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        self.json, self.buffer = json.loads(data[20 : 20 + length]), data[28 + length :]
        self.nodes = self.json["nodes"]
        self.names = [node.get("name") for node in self.nodes]
        self.parents = {c: i for i, node in enumerate(self.nodes) for c in node.get("children", [])}

    def joint(self, name):
        """Meshes and props may have a joint's name."""
        joints = [joint for skin in self.json.get("skins", []) for joint in skin["joints"]]
        return next(i for i in joints + list(range(len(self.names))) if self.names[i] == name)

    def array(self, index):
        accessor = self.json["accessors"][index]
        view, kind = self.json["bufferViews"][accessor["bufferView"]], accessor["componentType"]
        kind, width = np.dtype(KINDS[kind]), WIDTHS[accessor["type"]]
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        strides = view.get("byteStride", width * kind.itemsize), kind.itemsize
        values = np.ndarray((accessor["count"], width), kind, self.buffer, start, strides)
        return values / np.iinfo(kind).max if accessor.get("normalized") else values

    def times(self, animation=0):
        samplers = self.json["animations"][animation]["samplers"]
        return max((self.array(sampler["input"])[:, 0] for sampler in samplers), key=len)

    def world(self, time=None, animation=0):
        """Each node's matrix at a time in an animation, or as it was saved."""
        nodes = [dict(node) for node in self.nodes]
        if time is not None:
            played = self.json["animations"][animation]
            for channel in played["channels"]:
                node, path = channel["target"]["node"], channel["target"]["path"]
                if path != "weights":
                    nodes[node][path] = self._sample(played["samplers"][channel["sampler"]], time)
        found = {}

        def of(index):
            if index not in found:
                above = of(self.parents[index]) if index in self.parents else np.eye(4)
                found[index] = above @ _matrix(nodes[index])
            return found[index]

        return np.array([of(index) for index in range(len(nodes))])

    def _sample(self, sampler, time):
        times, values = self.array(sampler["input"])[:, 0], self.array(sampler["output"])
        method = sampler.get("interpolation", "LINEAR")
        values = values[1::3] if method == "CUBICSPLINE" else values
        place = np.interp(time + 1e-6, times, range(len(times)))
        before, after = values[int(place)], values[min(int(place) + 1, len(times) - 1)]
        after = -after if len(before) == 4 and before @ after < 0 else after
        return before if method == "STEP" else before + place % 1 * (after - before)

    def triangles(self, world):
        """The corners of the skins' triangles in the world, as (triangles, 3, 3)."""
        parts = []
        for node in self.nodes:
            for part in self.json["meshes"][node["mesh"]]["primitives"] if "skin" in node else []:
                given = {key: self.array(value) for key, value in part["attributes"].items()}
                points = np.insert(given["POSITION"], 3, 1, axis=1)
                skin = self.json["skins"][node["skin"]]
                bind = self.array(skin["inverseBindMatrices"]).reshape(-1, 4, 4).swapaxes(1, 2)
                joints = (world[skin["joints"]] @ bind)[given["JOINTS_0"]]
                weights = given["WEIGHTS_0"] / given["WEIGHTS_0"].sum(axis=1, keepdims=True)
                matrices = np.einsum("vj,vjab->vab", weights, joints)
                points = (matrices @ points[..., None])[:, :3, 0]
                corners = self.array(part["indices"]) if "indices" in part else slice(None)
                parts.append(points[corners].reshape(-1, 3, 3))
        return np.concatenate(parts)


def _matrix(node):
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    matrix = np.eye(4)
    turn = Rotation.from_quat(np.array(node.get("rotation", [0, 0, 0, 1]))).as_matrix()
    matrix[:3, :3], matrix[:3, 3] = turn * node.get("scale", 1), node.get("translation", 0)
    return matrix


def orientation(matrix):
    return Rotation.from_matrix(matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0))
