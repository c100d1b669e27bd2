//! The skeleton file: bones, their axes and their degrees of freedom.

use std::collections::HashMap;

use glam::{DQuat, DVec3};
use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::limits;

use super::text::{Line, lines};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dof {
    Slide(usize),
    Turn(usize),
    Length,
}

#[derive(Clone, Default)]
pub(super) struct Bone {
    pub name: Vec<u8>,
    pub parent: Option<usize>,
    /// In the rest pose's world.
    pub direction: DVec3,
    pub length: f64,
    /// The axes that its degrees of freedom are about. The root's turn all of the motion.
    pub axes: DQuat,
    pub dofs: Vec<Dof>,
}

pub(super) struct Asf {
    /// The root first, and each followed by its descendants.
    pub bones: Vec<Bone>,
    pub root_position: DVec3,
    pub radians_per_unit: f64,
}

/// The lines of a section, by its name in lower case.
fn section<'a>(text: &'a [u8], name: &'a [u8]) -> impl Iterator<Item = Line<'a>> {
    let after = lines(text).skip_while(move |line| line.keyword() != name).skip(1);
    after.take_while(|line| !line.keyword().starts_with(b":"))
}

pub(super) fn parse(text: &[u8]) -> Result<Asf> {
    let unit = section(text, b":units").find(|line| line.keyword() == b"angle");
    let is_radians = unit
        .and_then(|line| line.words().nth(1))
        .is_some_and(|word| word.to_ascii_lowercase().starts_with(b"rad"));
    let radians_per_unit = if is_radians { 1.0 } else { 1f64.to_radians() };
    let (root, root_position) = root(text, radians_per_unit)?;
    let (mut bones, mut block) = (vec![root], Vec::new());
    for line in section(text, b":bonedata") {
        match &line.keyword()[..] {
            b"begin" if block.is_empty() => {}
            b"begin" => return Err(line.error("the previous bone has no `end`; add it")),
            b"end" => bones.push(bone(&std::mem::take(&mut block), line, radians_per_unit)?),
            _ => block.push(line),
        }
        if bones.len() > limits::JOINTS {
            return Err(limits::exceeded("the number of joints", limits::JOINTS));
        }
    }
    match block.first() {
        Some(line) => Err(line.error("this bone has no `end`; check that the file is complete")),
        None => Ok(Asf { bones: in_tree_order(text, bones)?, root_position, radians_per_unit }),
    }
}

fn root(text: &[u8], radians_per_unit: f64) -> Result<(Bone, DVec3)> {
    let find = |key: &[u8]| section(text, b":root").find(|line| line.keyword() == key);
    let order = find(b"order").ok_or_else(|| {
        Error::new(
            "there is no :root section with an `order` line; check that this is a complete ASF file",
        )
    })?;
    let vector = |key: &[u8]| find(key).map_or(Ok([0.0; 3]), Line::numbers);
    let axis = find(b"axis");
    let axes = rotation(
        axis.unwrap_or(order),
        vector(b"orientation")?,
        axis.and_then(|line| line.words().nth(1)),
        radians_per_unit,
    )?;
    let root = Bone { name: b"root".into(), axes, dofs: dofs(order)?, ..Bone::default() };
    Ok((root, vector(b"position")?.into()))
}

fn bone(block: &[Line], end: Line, radians_per_unit: f64) -> Result<Bone> {
    let find = |key: &str| block.iter().copied().find(|line| line.keyword() == key.as_bytes());
    let need = |key: &str| {
        find(key)
            .ok_or_else(|| end.error(format!("the bone that ends here has no `{key}`; add it")))
    };
    let (name, axis) = (need("name")?, need("axis")?);
    Ok(Bone {
        name: name.words().nth(1).ok_or_else(|| name.error("the name is missing; add it"))?.into(),
        parent: None,
        direction: DVec3::from(need("direction")?.numbers()?).normalize_or_zero(),
        length: need("length")?.numbers::<1>()?[0],
        axes: rotation(axis, axis.numbers()?, axis.words().nth(4), radians_per_unit)?,
        dofs: find("dof").map_or(Ok(Vec::new()), dofs)?,
    })
}

/// The first angle is applied first.
fn rotation(
    line: Line,
    angles: [f64; 3],
    order: Option<&[u8]>,
    radians_per_unit: f64,
) -> Result<DQuat> {
    let order = order.unwrap_or(b"xyz").to_ascii_lowercase();
    if order.len() != 3 || !order.iter().all(|letter| b"xyz".contains(letter)) {
        return Err(line.error("expected an axis order, such as XYZ"));
    }
    let turns = order.iter().zip(angles).map(|(letter, angle)| {
        DQuat::from_axis_angle(DVec3::AXES[usize::from(letter - b'x')], angle * radians_per_unit)
    });
    Ok(turns.rev().product())
}

fn dofs(line: Line) -> Result<Vec<Dof>> {
    let dof = |word: &[u8]| match word.to_ascii_lowercase()[..] {
        [b't', letter @ b'x'..=b'z'] => Ok(Dof::Slide((letter - b'x').into())),
        [b'r', letter @ b'x'..=b'z'] => Ok(Dof::Turn((letter - b'x').into())),
        [b'l'] => Ok(Dof::Length),
        _ => Err(line.error(format!(
            "expected tx, ty, tz, rx, ry, rz or l, but found {}",
            words::excerpt(word)
        ))),
    };
    if line.words().count() > limits::CHANNELS_PER_JOINT {
        Err(limits::exceeded("the number of a bone's dofs", limits::CHANNELS_PER_JOINT))
    } else {
        line.words().skip(1).map(dof).collect()
    }
}

/// Each bone's place by its name in lower case.
pub(super) fn places(bones: &[Bone]) -> HashMap<Vec<u8>, usize> {
    bones.iter().map(|bone| bone.name.to_ascii_lowercase()).zip(0..).collect()
}

fn in_tree_order(text: &[u8], bones: Vec<Bone>) -> Result<Vec<Bone>> {
    let places = places(&bones);
    let (mut children, mut is_placed) = (vec![Vec::new(); bones.len()], vec![false; bones.len()]);
    for line in section(text, b":hierarchy")
        .filter(|line| !matches!(&line.keyword()[..], b"begin" | b"end"))
    {
        let place = |name: &[u8]| {
            places.get(&name.to_ascii_lowercase()).copied().ok_or_else(|| {
                line.error(format!(
                    "there is no bone {} in :bonedata; correct the name",
                    words::excerpt(name)
                ))
            })
        };
        let parent = place(&line.keyword())?;
        for name in line.words().skip(1) {
            let child = place(name)?;
            if child == 0 || std::mem::replace(&mut is_placed[child], true) {
                return Err(line.error(format!(
                    "{} cannot be a child here, because it is the root or already has a parent; \
                     list each bone once",
                    words::excerpt(name)
                )));
            }
            children[parent].push(child);
        }
    }
    let (mut left, mut ordered) = (Vec::from_iter(bones.into_iter().map(Some)), Vec::new());
    let mut waiting = vec![(0, None)];
    while let Some((place, parent)) = waiting.pop() {
        waiting.extend(children[place].iter().rev().map(|&child| (child, Some(ordered.len()))));
        ordered.extend(left[place].take().map(|bone| Bone { parent, ..bone }));
    }
    match left.iter().flatten().next() {
        Some(bone) => Err(Error::new(format!(
            "the bone {} is not connected to the root, or has the same name as another bone; \
             correct the :hierarchy section",
            words::excerpt(&bone.name)
        ))),
        None => Ok(ordered),
    }
}
