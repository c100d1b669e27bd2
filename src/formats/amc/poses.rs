//! From bones to joints. A joint is at the near end of the bone whose name it has.

use std::ops::Range;

use glam::{DQuat, DVec3};

use super::asf::{Asf, Bone, Dof};
use super::frames::Frames;
use crate::base::{Result, median};
use crate::clip::{Clip, Hints, Node, Poses, Positions, Skeleton, Transform, Visitor};
use crate::formats::encoding;
use crate::formats::names::make_names_unique;
use crate::rotation::euler;

pub(super) fn to_clip(asf: &Asf, mut frames: Frames) -> Result<Clip> {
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
    let hints = Hints { positions: Some(Positions::Replace), ..Hints::at_rate(frames.fps.clone()) };
    let poses = BonePoses { skeleton: skeleton.clone(), bones: asf.bones.clone(), frames };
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
}

impl BonePoses {
    fn width(&self) -> usize {
        self.frames.columns[self.bones.len()]
    }

    fn local(&self, node: usize, row: &[f64]) -> Transform {
        let values =
            |node: usize| self.bones[node].dofs.iter().zip(&row[self.frames.columns[node]..]);
        let (bone, mut pos, mut back) =
            (&self.bones[node], self.skeleton[node].offset, DQuat::IDENTITY);
        let degrees = self.frames.radians_per_unit.to_degrees();
        for (&dof, &value) in values(node) {
            match dof {
                // The first angle is applied first, so it is the inverse that grows on the right.
                Dof::Turn(axis) => back = euler::then_about(back, axis, -value * degrees),
                Dof::Slide(axis) if node == 0 => pos[axis] = value,
                Dof::Slide(axis) => pos += bone.axes * DVec3::AXES[axis] * value,
                Dof::Length => {}
            }
        }
        if let Some(parent) = bone.parent
            && let Some((_, stretch)) = values(parent).find(|(dof, _)| **dof == Dof::Length)
        {
            pos += self.bones[parent].direction * *stretch;
        }
        Transform { rot: bone.axes * back.conjugate() * bone.axes.conjugate(), pos }
    }
}

impl Poses for BonePoses {
    fn count(&self) -> usize {
        self.frames.values.len() / self.width()
    }

    fn for_each(&self, frames: Range<usize>, nodes: usize, visit: Visitor) -> Result<()> {
        let mut pose = Vec::with_capacity(nodes);
        for frame in frames {
            let row = &self.frames.values[frame * self.width()..];
            pose.clear();
            pose.extend((0..nodes).map(|node| self.local(node, row)));
            visit(&pose);
        }
        Ok(())
    }
}
