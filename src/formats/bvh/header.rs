//! Everything above the first row: the hierarchy, the number of frames and the frame time.

use glam::DVec3;
use rotfeat_core::base::{Code, Error, OneEntryCache, Result, Warning, round_to, words};
use rotfeat_core::clip::{Node, limits};

use super::channels::{Channel, ChannelKind, Hierarchy};
use super::lexer::{Lexer, is};
use super::numbers;
use crate::encoding;
use crate::lines::{error_at, is_line_end, rest_of_line};
use crate::names::make_names_unique;

pub(super) struct Header {
    pub hierarchy: Hierarchy,
    pub encoding: &'static str,
    pub frames: Option<f64>,
    pub fps: Result<f64>,
    pub warnings: Vec<Warning>,
    /// The offset at which the rows begin.
    pub end: usize,
}

/// What stands before `Frames:`.
#[derive(Clone)]
struct TreeSection {
    hierarchy: Hierarchy,
    encoding: &'static str,
    warnings: Vec<Warning>,
    /// In bytes, up to and including `MOTION`.
    length: usize,
}

pub(super) fn parse(text: &[u8]) -> Result<Header> {
    thread_local! {
        static CACHE: OneEntryCache<Vec<u8>, TreeSection> = const { OneEntryCache::new() };
    }
    let lexer = find_root(text)?;
    let start = lexer.position();
    let TreeSection { hierarchy, encoding, warnings, length } = CACHE.with(|cache| {
        if let Some(known) = cache.get(|known| text[start..].starts_with(known)) {
            return Ok(known);
        }
        let found = tree_section(lexer)?;
        // The byte after `MOTION` is what ends that word.
        Ok::<_, Error>(match text.get(start..=start + found.length) {
            Some(bytes) => cache.insert(bytes.to_vec(), found),
            None => found,
        })
    })?;
    let mut lexer = Lexer::new(text, start + length);
    let (frames, fps) = timing(&mut lexer)?;
    Ok(Header { hierarchy, encoding, frames, fps, warnings, end: lexer.position() })
}

fn tree_section(lexer: Lexer) -> Result<TreeSection> {
    let start = lexer.position();
    let mut tree = Tree {
        lexer,
        nodes: Vec::new(),
        channels: Vec::new(),
        names: Vec::new(),
        placed: Vec::new(),
    };
    tree.parse()?;
    let Tree { lexer, mut nodes, channels, names, placed } = tree;
    let encoding = encoding::guess(&names);
    for (node, name) in nodes.iter_mut().zip(names) {
        node.name = encoding.decode_without_bom_handling(name).0.trim().to_owned();
    }
    let mut warnings = Vec::from_iter(make_names_unique(&mut nodes));
    if placed.contains(&false) {
        let unplaced = nodes.iter().zip(placed).filter(|(_, placed)| !placed);
        let names = words::list(unplaced.map(|(node, _)| &node.name), 5);
        let message = format!("there is no OFFSET for {names}; zero is used");
        warnings.push(Warning::new(Code::MissingOffset, message));
    }
    Ok(TreeSection {
        hierarchy: Hierarchy::new(nodes, &channels)?,
        encoding: encoding.name(),
        warnings,
        length: lexer.position() - start,
    })
}

/// A lexer just before the first ROOT, past any title.
pub(super) fn find_root(text: &[u8]) -> Result<Lexer<'_>> {
    let content = text.trim_ascii_start();
    if content.is_empty() {
        return Err(Error::new("the file is empty; export or download it again"));
    }
    if content.starts_with(b"version https://git-lfs") {
        return Err(Error::new(
            "this is a Git LFS pointer, not the clip itself; fetch the file with `git lfs pull`",
        ));
    }
    let title = &text[..text.len().min(limits::TITLE_BYTES)];
    let lines = || {
        let starts_line = |&at: &usize| at == 0 || is_line_end(&title[at - 1]);
        (0..title.len())
            .filter(starts_line)
            .filter(|&at| !is_line_end(&title[at]))
            .map(|at| Lexer::new(text, at))
    };
    if let Some(mut lexer) = lines().find_map(|mut line| {
        line.accept("HIERARCHY")
            .then_some(line)
            .filter(|line| is(line.peek(), "ROOT") || line.peek() == b":")
    }) {
        lexer.accept(":");
        return Ok(lexer);
    }
    if let Some(lexer) =
        lines().find(|line| is(line.peek(), "ROOT") && line.clone().name_and_brace().is_ok())
    {
        return Ok(lexer);
    }
    let found = words::excerpt(rest_of_line(content, 0));
    let message = format!(
        "there is no HIERARCHY with a ROOT; the file begins {found}. Check that it is a complete \
         BVH file"
    );
    Err(error_at(text, text.len() - content.len(), message))
}

struct Tree<'a> {
    lexer: Lexer<'a>,
    nodes: Vec<Node>,
    channels: Vec<Vec<Channel>>,
    /// Undecoded, since the encoding is guessed from all of them.
    names: Vec<&'a [u8]>,
    /// Whether each node has had its OFFSET.
    placed: Vec<bool>,
}

impl Tree<'_> {
    /// Reads up to and including `MOTION`. It loops rather than recurses, so depth costs no stack.
    fn parse(&mut self) -> Result<()> {
        let mut open: Vec<usize> = Vec::new();
        loop {
            let word = self.lexer.word()?;
            match open.last().copied() {
                None if is(word, "ROOT") => open.push(self.open_node(None)?),
                None if is(word, "MOTION") => return Ok(()),
                None if word.is_empty() => {
                    return Err(Error::new(
                        "there is no MOTION section; export the clip with its animation",
                    ));
                }
                None if is(word, "HIERARCHY") => {}
                None => return Err(self.lexer.unexpected("MOTION after the ROOT's closing brace")),
                Some(_) if is(word, "JOINT") && open.len() == limits::DEPTH => {
                    let error = limits::exceeded("the depth of the hierarchy", limits::DEPTH);
                    return Err(self.lexer.placed(error));
                }
                Some(node) if is(word, "JOINT") => open.push(self.open_node(Some(node))?),
                Some(node) if is(word, "OFFSET") && !self.placed[node] => {
                    (self.nodes[node].offset, self.placed[node]) = (self.offset()?, true);
                }
                // After a child, channels would no longer be in the order of the nodes.
                Some(node) if is(word, "CHANNELS") && node + 1 == self.nodes.len() => {
                    self.channels(node)?;
                }
                Some(node) if is(word, "End") || is(word, "EndSite") => self.end_site(node)?,
                Some(_) if word == b"}" => drop(open.pop()),
                Some(node) => {
                    let name = words::excerpt(self.names[node]);
                    return Err(if word.is_empty() || is(word, "MOTION") || is(word, "ROOT") {
                        self.lexer
                            .error(format!("the joint {name} is still open; a `}}` is missing"))
                    } else {
                        self.lexer.unexpected(&format!("JOINT, End Site or `}}` in {name}"))
                    });
                }
            }
        }
    }

    fn open_node(&mut self, parent: Option<usize>) -> Result<usize> {
        if self.nodes.len() == limits::JOINTS {
            return Err(self
                .lexer
                .placed(limits::exceeded("the number of joints", limits::JOINTS)));
        }
        self.names.push(self.lexer.name_and_brace()?);
        self.nodes.push(Node { parent, ..Node::default() });
        self.channels.push(Vec::new());
        self.placed.push(false);
        Ok(self.nodes.len() - 1)
    }

    fn offset(&mut self) -> Result<DVec3> {
        self.lexer.accept(":");
        let mut values = Vec::with_capacity(3);
        while values.len() < 3 {
            let word = self.lexer.word()?;
            let before = values.len();
            values.extend(numbers::split(word).map(numbers::finite));
            if values.len() == before || values.len() > 3 || values.contains(&None) {
                return Err(self.lexer.unexpected("three finite numbers after OFFSET"));
            }
        }
        Ok(DVec3::from_array([0, 1, 2].map(|axis| values[axis].unwrap_or_default())))
    }

    fn channels(&mut self, node: usize) -> Result<()> {
        self.lexer.accept(":");
        let count = str::from_utf8(self.lexer.word()?).ok().and_then(|word| word.parse().ok());
        let count: usize = count.ok_or_else(|| self.lexer.unexpected("a count after CHANNELS"))?;
        let channels = &mut self.channels[node];
        if count > limits::CHANNELS_PER_JOINT - channels.len() {
            let error = limits::exceeded("the number of channels", limits::CHANNELS_PER_JOINT);
            return Err(self.lexer.placed(error));
        }
        for _ in 0..count {
            let word = self.lexer.word()?;
            let Some(channel) = Channel::from_name(word) else {
                return Err(self.lexer.error(format!(
                    "{} is not a channel name; expected {count} names such as Xposition or \
                     Zrotation",
                    words::excerpt(word)
                )));
            };
            if channel.kind == ChannelKind::Position && channels.contains(&channel) {
                let name = channel.name();
                return Err(self.lexer.error(format!("{name} is given twice; keep one")));
            }
            channels.push(channel);
        }
        Ok(())
    }

    fn end_site(&mut self, node: usize) -> Result<()> {
        self.lexer.name_and_brace()?;
        let offset = if self.lexer.accept("OFFSET") { self.offset()? } else { DVec3::ZERO };
        if self.lexer.accept("CHANNELS") && self.lexer.word()? != b"0" {
            return Err(self.lexer.error("an End Site cannot have channels; make it a JOINT"));
        }
        if self.lexer.word()? != b"}" {
            let name = words::excerpt(self.names[node]);
            return Err(self.lexer.unexpected(&format!("`}}` to close the End Site of {name}")));
        }
        self.nodes[node].end_sites.push(offset);
        Ok(())
    }
}

/// `Frames:` and `Frame Time:`, in either order and in their usual misspellings.
fn timing(lexer: &mut Lexer) -> Result<(Option<f64>, Result<f64>)> {
    lexer.accept(":");
    let (mut frames, mut fps) = (None, None);
    for _ in 0..2 {
        let is_time = if lexer.accept("Frames") || lexer.accept("Frame") {
            lexer.accept("Time")
        } else if lexer.accept("FrameTime") || lexer.accept("Frame_Time") {
            true
        } else {
            break;
        };
        lexer.accept(":");
        let word = lexer.word_on_this_line()?;
        match (is_time, numbers::finite(word)) {
            (false, count) => frames = count,
            (true, Some(time)) => {
                let rate = rate_of(time).map(|rate| exact_rate(time, word).unwrap_or(rate));
                fps = Some(rate.map_err(|error| lexer.placed(error)));
            }
            (true, None) => {
                let found = words::excerpt(word);
                let message =
                    format!("Frame Time is {found}; set the frame rate with --source-fps");
                fps = Some(Err(lexer.error(message)));
            }
        }
    }
    let missing =
        || Err(lexer.error("there is no Frame Time; set the frame rate with --source-fps"));
    Ok((frames, fps.unwrap_or_else(missing)))
}

/// The `Frame Time` that rotfeat writes.
pub(super) fn frame_time_text(fps: f64) -> String {
    format!("{:.13}", fps.recip())
}

/// The rate of few decimals that gives exactly this text, however near it is to a whole number.
fn exact_rate(frame_time: f64, text: &[u8]) -> Option<f64> {
    Some(round_to(frame_time.recip(), 4)).filter(|&fps| frame_time_text(fps).as_bytes() == text)
}

/// The rate for a `Frame Time`: a whole number when it is within 0.05% of one.
pub(super) fn rate_of(frame_time: f64) -> Result<f64> {
    let (rate, remedy) = (frame_time.recip(), "set the frame rate with --source-fps");
    if frame_time == 0.0 {
        Err(Error::new(format!("Frame Time is zero; {remedy}")))
    } else if !limits::FPS.contains(&rate) {
        Err(Error::new(format!("Frame Time is {frame_time:?}, which is out of range; {remedy}")))
    } else if (rate - rate.round()).abs() <= 5e-4 * rate.round() {
        Ok(rate.round())
    } else {
        Ok(rate)
    }
}
