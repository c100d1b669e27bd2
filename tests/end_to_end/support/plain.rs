//! A tidy BVH file in `f64`, read, posed and written without any of rotfeat's code.

use std::path::Path;

use glam::{DQuat, DVec3, EulerRot};

pub type Transform = (DVec3, DQuat);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    pub name: String,
    pub parent: Option<usize>,
    pub offset: DVec3,
    pub channels: Vec<String>,
    pub end_site: Option<DVec3>,
}

#[derive(Clone)]
pub struct Plain {
    pub nodes: Vec<Node>,
    pub frame_time: f64,
    pub rows: Vec<Vec<f64>>,
}

pub fn swap_sides(name: &str) -> String {
    name.replace("Left", "#").replace("Right", "Left").replace('#', "Right")
}

fn axis_of(channel: &str) -> usize {
    usize::from(channel.as_bytes()[0] - b'X')
}

fn numbers(text: &str) -> Vec<f64> {
    text.split_whitespace().map(|word| word.parse().unwrap()).collect()
}

impl Plain {
    pub fn read(path: &Path) -> Self {
        Self::parse(&std::fs::read_to_string(path).unwrap())
    }

    pub fn parse(text: &str) -> Self {
        let (hierarchy, motion) = text.split_once("Frame Time:").unwrap();
        // An End Site is open as `None`.
        let (mut nodes, mut open) = (Vec::<Node>::new(), Vec::<Option<usize>>::new());
        for line in hierarchy.lines().map(str::trim) {
            let (keyword, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
            match (keyword, &open[..]) {
                ("ROOT" | "JOINT", _) => {
                    let parent = open.last().copied().flatten();
                    open.push(Some(nodes.len()));
                    nodes.push(Node { name: rest.into(), parent, ..Node::default() });
                }
                ("End", _) => open.push(None),
                ("}", _) => drop(open.pop()),
                ("OFFSET", &[.., Some(node)]) => {
                    nodes[node].offset = DVec3::from_slice(&numbers(rest))
                }
                ("OFFSET", &[.., Some(node), None]) => {
                    nodes[node].end_site = Some(DVec3::from_slice(&numbers(rest)));
                }
                ("CHANNELS", &[.., Some(node)]) => {
                    nodes[node].channels =
                        rest.split_whitespace().skip(1).map(Into::into).collect();
                }
                _ => {}
            }
        }
        let mut rows = motion.lines().map(numbers).filter(|row| !row.is_empty());
        Self { nodes, frame_time: rows.next().unwrap()[0], rows: rows.collect() }
    }

    pub fn to_text(&self) -> String {
        let (frames, time) = (self.rows.len(), self.frame_time);
        let row =
            |row: &Vec<f64>| row.iter().map(|x| format!("{x:.6} ")).collect::<String>() + "\n";
        let rows: String = self.rows.iter().map(row).collect();
        format!("HIERARCHY\n{}MOTION\nFrames: {frames}\nFrame Time: {time}\n{rows}", self.block(0))
    }

    fn block(&self, index: usize) -> String {
        let Node { name, parent, offset, channels, end_site } = &self.nodes[index];
        let placed = |v: &DVec3| format!("{{\nOFFSET {:.9} {:.9} {:.9}\n", v.x, v.y, v.z);
        let keyword = if parent.is_some() { "JOINT" } else { "ROOT" };
        let mut text = format!("{keyword} {name}\n{}", placed(offset));
        text += &format!("CHANNELS {} {}\n", channels.len(), channels.join(" "));
        text.extend(self.children(index).map(|child| self.block(child)));
        text.extend(end_site.map(|end| format!("End Site\n{}}}\n", placed(&end))));
        text + "}\n"
    }

    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(move |&node| self.nodes[node].parent == Some(parent))
    }

    pub fn index(&self, name: &str) -> usize {
        self.nodes.iter().position(|node| node.name == name).expect(name)
    }

    /// Each node relative to its parent.
    pub fn local(&self, frame: usize) -> Vec<Transform> {
        let mut values = self.rows[frame].iter();
        let local = |node: &Node| {
            let (mut position, mut rotation) = (node.offset, DQuat::IDENTITY);
            for (channel, &value) in node.channels.iter().zip(&mut values) {
                if channel.ends_with("position") {
                    position[axis_of(channel)] = value;
                } else if channel.ends_with("rotation") {
                    let axis = DVec3::AXES[axis_of(channel)];
                    rotation *= DQuat::from_axis_angle(axis, value.to_radians());
                }
            }
            (position, rotation)
        };
        self.nodes.iter().map(local).collect()
    }

    pub fn world(&self, frame: usize) -> Vec<Transform> {
        self.chained(self.local(frame))
    }

    /// The height of the lowest joint or End Site.
    pub fn lowest(&self, frame: usize) -> f64 {
        let low = |((place, turn), node): (Transform, &Node)| {
            place.y.min((place + turn * node.end_site.unwrap_or_default()).y)
        };
        -super::largest(self.world(frame).into_iter().zip(&self.nodes).map(|joint| -low(joint)))
    }

    fn chained(&self, mut pose: Vec<Transform>) -> Vec<Transform> {
        for (index, node) in self.nodes.iter().enumerate() {
            if let Some((origin, axes)) = node.parent.map(|parent| pose[parent]) {
                pose[index] = (origin + axes * pose[index].0, axes * pose[index].1);
            }
        }
        pose
    }

    /// The rest pose's largest extent, from a node down, or 1 if that is zero.
    pub fn size(&self, root: usize) -> f64 {
        let rest = self.chained(self.nodes.iter().map(|n| (n.offset, DQuat::IDENTITY)).collect());
        let lineage = |node| std::iter::successors(Some(node), |&n: &usize| self.nodes[n].parent);
        let below = (0..rest.len()).filter(|&node| lineage(node).any(|above| above == root));
        let tip = |node: usize| rest[node].0 + self.nodes[node].end_site.unwrap_or_default();
        let points = below.flat_map(|node| [rest[node].0, tip(node)]);
        let (low, high) = points.fold((DVec3::MAX, DVec3::MIN), |(a, b), p| (a.min(p), b.max(p)));
        Some((high - low).max_element()).filter(|size| *size > 0.0).unwrap_or(1.0)
    }

    /// The clip on `nodes`, each of which has three rotation channels or none, after `change`
    /// has seen each frame's number and local pose.
    pub fn rewritten(&self, nodes: Vec<Node>, change: impl Fn(usize, &mut Vec<Transform>)) -> Self {
        let values = |(node, (position, rotation)): (&Node, Transform)| -> Vec<f64> {
            let turning = node.channels.iter().filter(|channel| channel.ends_with("rotation"));
            let order = match &turning.map(|channel| &channel[..1]).collect::<String>()[..] {
                "XYZ" => EulerRot::XYZ,
                "XZY" => EulerRot::XZY,
                "YXZ" => EulerRot::YXZ,
                "YZX" => EulerRot::YZX,
                "ZXY" => EulerRot::ZXY,
                _ => EulerRot::ZYX,
            };
            let mut angles = <[f64; 3]>::from(rotation.to_euler(order)).into_iter();
            let value = |channel: &String| match channel.ends_with("position") {
                true => position[axis_of(channel)],
                false => angles.next().unwrap().to_degrees(),
            };
            node.channels.iter().map(value).collect()
        };
        let row = |frame: usize| {
            let mut pose = self.local(frame);
            change(frame, &mut pose);
            nodes.iter().zip(pose).flat_map(values).collect()
        };
        Self { rows: (0..self.rows.len()).map(row).collect(), frame_time: self.frame_time, nodes }
    }

    pub fn changed(&self, change: impl Fn(usize, &mut Vec<Transform>)) -> Self {
        self.rewritten(self.nodes.clone(), change)
    }

    /// The whole motion turned about the origin, and then shifted.
    pub fn moved(&self, turn: DQuat, shift: DVec3) -> Self {
        self.changed(|_, pose| pose[0] = (turn * pose[0].0 + shift, turn * pose[0].1))
    }

    /// The same motion on a rig whose joints have these axes, given in the old joints' axes.
    pub fn with_axes(&self, axes: &[DQuat]) -> Self {
        let from_parent = |node: &Node| node.parent.map_or(DQuat::IDENTITY, |p| axes[p].inverse());
        let node = |(node, own): (&Node, &DQuat)| Node {
            offset: from_parent(node) * node.offset,
            end_site: node.end_site.map(|end| own.inverse() * end),
            ..node.clone()
        };
        self.rewritten(self.nodes.iter().zip(axes).map(node).collect(), |_, pose| {
            for ((local, node), own) in pose.iter_mut().zip(&self.nodes).zip(axes) {
                *local = (from_parent(node) * local.0, from_parent(node) * local.1 * *own);
            }
        })
    }

    /// The same motion with the root under a new node, which moves as `reference` says.
    pub fn under_reference(&self, reference: impl Fn(Transform) -> Transform) -> Self {
        let top = Node { name: "Reference".into(), ..self.nodes[0].clone() };
        let below =
            |node: &Node| Node { parent: Some(node.parent.map_or(0, |p| p + 1)), ..node.clone() };
        let nodes = std::iter::once(top).chain(self.nodes.iter().map(below)).collect();
        self.rewritten(nodes, |_, pose| {
            let (origin, axes) = reference(pose[0]);
            pose[0] = (axes.inverse() * (pose[0].0 - origin), axes.inverse() * pose[0].1);
            pose.insert(0, (origin, axes));
        })
    }

    pub fn with_rows(&self, frames: impl IntoIterator<Item = usize>) -> Self {
        Self {
            rows: frames.into_iter().map(|row| self.rows[row].clone()).collect(),
            ..self.clone()
        }
    }

    /// The same motion with each node's children in the order of their `keys`.
    pub fn reordered(&self, keys: &[u32]) -> Self {
        let (mut order, mut waiting) = (Vec::new(), vec![0]);
        while let Some(node) = waiting.pop() {
            order.push(node);
            let mut children: Vec<usize> = self.children(node).collect();
            children.sort_by_key(|&child| keys[child]);
            waiting.extend(children.into_iter().rev());
        }
        let place = |old: usize| order.iter().position(|&node| node == old).unwrap();
        let node = |&old: &usize| Node {
            parent: self.nodes[old].parent.map(place),
            ..self.nodes[old].clone()
        };
        self.rewritten(order.iter().map(node).collect(), |_, pose| {
            *pose = order.iter().map(|&old| pose[old]).collect()
        })
    }

    /// With a still joint more, as the last child of `parent`.
    pub fn with_joint(
        &self,
        name: &str,
        parent: &str,
        offset: DVec3,
        end_site: Option<DVec3>,
    ) -> Self {
        let channels = ["Zrotation", "Yrotation", "Xrotation"].map(String::from).into();
        let mut nodes = self.nodes.clone();
        nodes.push(Node {
            name: name.into(),
            parent: Some(self.index(parent)),
            offset,
            channels,
            end_site,
        });
        let longer = self.rewritten(nodes, |_, pose| pose.push((offset, DQuat::IDENTITY)));
        longer.reordered(&vec![0; longer.nodes.len()])
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let node = |node: &Node| Node {
            offset: node.offset * factor,
            end_site: node.end_site.map(|end| end * factor),
            ..node.clone()
        };
        self.rewritten(self.nodes.iter().map(node).collect(), |_, pose| {
            pose.iter_mut().for_each(|local| local.0 *= factor)
        })
    }

    /// The mirror image, for a symmetric rig whose joints all have the world's axes.
    pub fn mirrored(&self) -> Self {
        let twin = |node: &Node| {
            let name = swap_sides(&node.name);
            self.nodes.iter().position(|node| node.name == name).unwrap_or(self.index(&node.name))
        };
        self.changed(|_, pose| {
            let flipped =
                |(at, q): Transform| (at.with_x(-at.x), DQuat::from_xyzw(q.x, -q.y, -q.z, q.w));
            *pose = self.nodes.iter().map(|node| flipped(pose[twin(node)])).collect();
        })
    }

    pub fn renamed(&self, rename: impl Fn(usize, &str) -> String) -> Self {
        let mut clip = self.clone();
        clip.nodes.iter_mut().enumerate().for_each(|(i, node)| node.name = rename(i, &node.name));
        clip
    }
}
