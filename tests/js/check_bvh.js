// Prints where three.js puts the joints of some BVH files in their first, middle and last frames.
// Usage: node check_bvh.js FILE...

import { readFileSync } from "node:fs";
import { AnimationMixer, LoopOnce, Object3D, Vector3 } from "three";
import { BVHLoader } from "three/addons/loaders/BVHLoader.js";

function poses(file) {
  const { skeleton, clip } = new BVHLoader().parse(readFileSync(file, "utf8"));
  const joints = skeleton.bones.filter((bone) => bone.name !== "ENDSITE");
  // three.js finds a track's bone by a name with no dot or colon, unless it is given the bone.
  const tracks = clip.tracks.filter((track) => track.name.match(/\.(position|quaternion)$/));
  for (const track of tracks) {
    const end = track.name.lastIndexOf(".");
    const joint = joints.find((bone) => bone.name === track.name.slice(0, end));
    track.name = joint.uuid + track.name.slice(end);
  }
  const mixer = new AnimationMixer(new Object3D().add(joints[0]));
  const action = mixer.clipAction(clip).setLoop(LoopOnce).play();
  action.clampWhenFinished = true;
  const { times } = tracks[0];
  return [0, times.length >> 1, times.length - 1].map((frame) => {
    mixer.setTime(times[frame]);
    const place = (joint) => [joint.name, joint.getWorldPosition(new Vector3()).toArray()];
    return Object.fromEntries(joints.map(place));
  });
}

console.log(JSON.stringify(process.argv.slice(2).map(poses)));
