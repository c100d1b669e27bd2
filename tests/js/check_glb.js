// Prints what Khronos's validator says of a GLB, and where three.js puts its bones at some times.
// Usage: node check_glb.js FILE ANIMATION SECONDS...

import { readFileSync } from "node:fs";
import validator from "gltf-validator";
import { AnimationClip, AnimationMixer, Vector3 } from "three";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

const [file, name, ...times] = process.argv.slice(2);
const bytes = new Uint8Array(readFileSync(file));
const { issues } = await validator.validateBytes(bytes);

// Node cannot decode images, and poses need none.
const noTextures = () => ({ name: "noTextures", loadTexture: () => Promise.resolve(null) });
const { scene, animations } = await new GLTFLoader().register(noTextures).parseAsync(bytes.buffer);
const mixer = new AnimationMixer(scene);
mixer.clipAction(AnimationClip.findByName(animations, name)).play();

const poses = times.map((time) => {
  mixer.setTime(Number(time));
  const pose = {};
  scene.traverse((node) => {
    if (node.isBone) pose[node.userData.name] = node.getWorldPosition(new Vector3()).toArray();
  });
  return pose;
});
const errors = issues.messages.filter((message) => message.severity === 0);
console.log(JSON.stringify({ errors, poses }));
