//! From bones to joints. A joint is at the near end of the bone whose name it has.

use std::borrow::Cow;
use std::ops::Range;

use fearless_simd::prelude::*;
use glam::{DQuat, DVec3};
use rotfeat_core::base::{Result, median};
use rotfeat_core::clip::{Clip, Hints, Node, Poses, Positions, Skeleton, Tile, Transform, Visitor};
use rotfeat_core::rotation::euler;
use rotfeat_core::simd::{self, LANES, Lane, Quats, dispatch};

use super::asf::{Asf, Bone, Dof};
use super::frames::Frames;
use super::long_file::DiskFrames;
use crate::encoding;
use crate::names::make_names_unique;

/// That of most of CMU's trials. Several hundred are at 60, and their files do not say so.
const USUAL_FPS: f64 = 120.0;
const ROWS_AT_ONCE: usize = 256;

/// `frames` has no values if they are `on_disk`.
pub(super) fn to_clip(asf: &Asf, mut frames: Frames, on_disk: Option<DiskFrames>) -> Result<Clip> {
    let bones = &asf.bones;
    let encoding = encoding::guess(&Vec::from_iter(bones.iter().map(|bone| &bone.name[..])));
    let span = |bone: &Bone| bone.direction * bone.length;
    let node = |(place, bone): (usize, &Bone)| {
        let is_leaf = bones.get(place + 1).is_none_or(|next| next.parent != Some(place));
        let slides = bone.dofs.iter().any(|dof| matches!(dof, Dof::Slide(_)))
            || bone.parent.is_some_and(|parent| bones[parent].dofs.contains(&Dof::Length));
        Node {
            name: encoding.decode_without_bom_handling(&bone.name).0.into(),
            parent: bone.parent,
            offset: bone.parent.map_or(asf.root_position, |parent| span(&bones[parent])),
            end_sites: Vec::from_iter(is_leaf.then(|| span(bone))),
            turns: bone.dofs.iter().any(|dof| matches!(dof, Dof::Turn(_))),
            slides: [slides; 3],
            ..Node::default()
        }
    };
    let mut nodes: Vec<Node> = bones.iter().enumerate().map(node).collect();
    let warnings = frames.warning.take().into_iter().chain(make_names_unique(&mut nodes)).collect();
    lengths_to_stretches(bones, &mut frames);
    let skeleton = Skeleton::try_from(nodes)?;
    let hints = Hints {
        positions: Some(Positions::Replace),
        is_fps_assumed: frames.fps.is_none(),
        ..Hints::at_rate(frames.fps.clone().unwrap_or(Ok(USUAL_FPS)))
    };
    let poses = BonePoses { skeleton: skeleton.clone(), bones: asf.bones.clone(), frames, on_disk };
    Ok(Clip { encoding: encoding.name(), warnings, ..Clip::new(skeleton, poses, hints) })
}

/// An `l` may be the bone's length, or what is added to that. Its size shows which.
fn lengths_to_stretches(bones: &[Bone], Frames { values, columns, .. }: &mut Frames) {
    let width = columns[bones.len()];
    for (bone, first) in bones.iter().zip(&*columns) {
        let Some(place) = bone.dofs.iter().position(|&dof| dof == Dof::Length) else { continue };
        let lengths = &mut values[first + place..];
        if median(lengths.iter().step_by(width).copied()) > bone.length / 2.0 {
            lengths.iter_mut().step_by(width).for_each(|length| *length -= bone.length);
        }
    }
}

struct BonePoses {
    skeleton: Skeleton,
    bones: Vec<Bone>,
    frames: Frames,
    on_disk: Option<DiskFrames>,
}

impl BonePoses {
    /// A row for each frame, with the values of at least the first `nodes` nodes; and its width.
    fn rows(&self, frames: Range<usize>, nodes: usize) -> Result<(Cow<'_, [f64]>, usize)> {
        let (values, width) = match &self.on_disk {
            None => (&self.frames.values, self.frames.width()),
            Some(disk) if nodes == 1 => (&disk.root_values, self.frames.columns[1]),
            Some(disk) => {
                return Ok((disk.rows(frames, self.frames.width())?.into(), self.frames.width()));
            }
        };
        Ok((values[frames.start * width..frames.end * width].into(), width))
    }

    /// Each axis that a bone turns about, with its place in a row.
    fn turns(&self, node: usize) -> impl Iterator<Item = (usize, usize)> {
        let dofs = self.bones[node].dofs.iter().zip(self.frames.columns[node]..);
        dofs.filter_map(
            |(dof, column)| if let Dof::Turn(axis) = *dof { Some((axis, column)) } else { None },
        )
    }

    /// A bone's axes only say what its angles are about. The root's `orientation` is a rotation.
    fn axes_at_rest(&self, node: usize) -> DQuat {
        if node == 0 { DQuat::IDENTITY } else { self.bones[node].axes }
    }

    fn local(&self, node: usize, row: &[f64]) -> Transform {
        let (axes, degrees) = (self.bones[node].axes, self.frames.radians_per_unit.to_degrees());
        // The first angle is applied first, so it is the inverse that grows on the right.
        let back = self.turns(node).fold(DQuat::IDENTITY, |back, (axis, column)| {
            euler::then_about(back, axis, -row[column] * degrees)
        });
        Transform {
            rot: axes * (self.axes_at_rest(node) * back).conjugate(),
            pos: self.offset(node, row),
        }
    }

    /// The rotation of `local`, in sixteen frames.
    #[inline(always)]
    fn rotations<S: Simd>(&self, simd: S, node: usize, rows: &[&[f64]; LANES]) -> Quats<S> {
        let (axes, degrees) =
            (self.bones[node].axes.as_quat(), self.frames.radians_per_unit.to_degrees());
        let mut back = Quats::splat(simd, self.axes_at_rest(node).as_quat());
        for (axis, column) in self.turns(node) {
            let mut angles = Lane::default();
            for (angle, row) in angles.0.iter_mut().zip(rows) {
                *angle = simd::unwound(-row[column] * degrees, 360.0);
            }
            back = back.compose_axis(axis, angles.load(simd));
        }
        Quats::splat(simd, axes).compose(back.inverse())
    }

    fn offset(&self, node: usize, row: &[f64]) -> DVec3 {
        let values =
            |node: usize| self.bones[node].dofs.iter().zip(&row[self.frames.columns[node]..]);
        let (bone, mut pos) = (&self.bones[node], self.skeleton[node].offset);
        for (&dof, &value) in values(node) {
            match dof {
                Dof::Slide(axis) => pos += bone.axes * DVec3::AXES[axis] * value,
                Dof::Turn(_) | Dof::Length => {}
            }
        }
        if let Some(parent) = bone.parent
            && let Some((_, stretch)) = values(parent).find(|(dof, _)| **dof == Dof::Length)
        {
            pos += self.bones[parent].direction * *stretch;
        }
        pos
    }
}

impl Poses for BonePoses {
    fn count(&self) -> usize {
        self.on_disk
            .as_ref()
            .map_or(self.frames.values.len() / self.frames.width(), |disk| disk.count)
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let mut pose = Vec::with_capacity(nodes);
        for first in frames.clone().step_by(ROWS_AT_ONCE) {
            let count = ROWS_AT_ONCE.min(frames.end - first);
            let (rows, width) = self.rows(first..first + count, nodes)?;
            for row in 0..count {
                pose.clear();
                pose.extend((0..nodes).map(|node| self.local(node, &rows[row * width..])));
                visit(&pose);
            }
        }
        Ok(())
    }

    fn tiles(
        &self,
        frames: Range<usize>,
        joints: Range<usize>,
        with_offsets: bool,
        visit: Visitor,
    ) -> Result<Vec<Tile>> {
        self.for_each(frames.clone(), joints.start, visit)?;
        let (values, width) = self.rows(frames.clone(), joints.end)?;
        let tile = |first: usize| {
            let rows = simd::frames_in_lanes(first, frames.len()).map(|row| &values[row * width..]);
            let mut tile = Tile::zeroed(joints.len(), with_offsets);
            dispatch!(simd::level(), simd => {
                for (index, joint) in joints.clone().enumerate() {
                    self.rotations(simd, joint, &rows).store(tile.rotations_mut(), index);
                }
            });
            for (lanes, joint) in
                tile.offsets_mut().as_chunks_mut().0.iter_mut().zip(joints.clone())
            {
                let offsets = rows.map(|row| self.offset(joint, row).as_vec3());
                *lanes = [0, 1, 2].map(|axis| Lane(offsets.map(|offset| offset[axis])));
            }
            tile
        };
        Ok((0..frames.len()).step_by(LANES).map(tile).collect())
    }
}
