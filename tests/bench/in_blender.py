"""Imports each file in Blender, and reads its joints in every frame of every take. It needs bpy."""

import sys
import time

import bpy

IMPORTERS = {"glb": bpy.ops.import_scene.gltf, "fbx": bpy.ops.import_scene.fbx}

seconds = 0.0
for file in sys.argv[1:]:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    start = time.perf_counter()
    IMPORTERS[file[-3:]](filepath=file)
    rig = next(thing for thing in bpy.data.objects if thing.type == "ARMATURE")
    for action in bpy.data.actions:
        rig.animation_data.action = action
        for frame in range(int(action.frame_range[0]), int(action.frame_range[1]) + 1):
            bpy.context.scene.frame_set(frame)
            joints = [rig.matrix_world @ bone.head for bone in rig.pose.bones]
    seconds += time.perf_counter() - start
print("seconds:", seconds, flush=True)
