"""An SMPL file, such as one of AMASS's, as arrays and then as a BVH file.

python from_smpl.py motion.npz motion.bvh [BODY_MODEL]
"""

import sys

import rotfeat

if __name__ == "__main__":
    source, output, *model = sys.argv[1:]
    motion = rotfeat.read(source, body_model=model[0] if model else None)
    print(motion.names[:4], motion.positions.shape, motion.rotations("rotvec").shape)
    motion.write(output)
