//! The motion file: each frame's number, and then a line for each bone that can move.

use rotfeat_core::base::{Code, Error, Result, Warning, words};
use rotfeat_core::clip::limits;
use rotfeat_core::simd::{self, dispatch};

use super::asf::{Asf, Bone, places};
use super::text::{Line, Lines, lines};
use crate::decimal;
use crate::file::PADDING;

const OTHER_ASF: &str = "correct the file, or pass the matching skeleton with --asf";

pub(super) struct Frames {
    /// A row for each frame, of the bones' values in the skeleton's order.
    pub values: Vec<f64>,
    /// Where each bone's values start in a row, and then the row's width.
    pub columns: Vec<usize>,
    /// If the file states one.
    pub fps: Option<Result<f64>>,
    pub radians_per_unit: f64,
    pub warning: Option<Warning>,
}

impl Frames {
    pub(super) fn width(&self) -> usize {
        self.columns[self.columns.len() - 1]
    }
}

struct Reader<'a> {
    asf: &'a Asf,
    frames: Frames,
    /// The open frame's first line and number, and the bones that it has given.
    open: Option<(Line<'a>, u64)>,
    given: Vec<bool>,
    /// The bones in the order of the first frame, which the others nearly always keep.
    order: Vec<usize>,
    /// A frame's text without its names, and the numbers in that.
    scratch: (Vec<u8>, Vec<f64>),
}

pub(super) fn parse(text: &[u8], asf: &Asf) -> Result<Frames> {
    let mut columns = vec![0];
    asf.bones.iter().for_each(|bone| columns.push(columns[columns.len() - 1] + bone.dofs.len()));
    let frames = Frames {
        // Enough for most files, whose numbers take ten bytes or more each.
        values: Vec::with_capacity(text.len() / 10),
        columns,
        fps: None,
        radians_per_unit: asf.radians_per_unit,
        warning: None,
    };
    let mut reader = Reader {
        asf,
        frames,
        open: None,
        given: vec![false; asf.bones.len()],
        order: Vec::new(),
        scratch: Default::default(),
    };
    let (places, mut keyword) = (places(&asf.bones), Vec::new());
    let mut lines = lines(text);
    while let Some(line) = lines.next() {
        keyword.clear();
        keyword.extend(line.words().next().unwrap_or_default().iter().map(u8::to_ascii_lowercase));
        let number = || std::str::from_utf8(&keyword).ok()?.parse().ok();
        let read = match (places.get(&keyword), &keyword[..]) {
            (Some(&bone), _) => reader.bone(line, bone),
            (None, [b':', name @ ..]) => reader.setting(line, name),
            (None, _) => match number().filter(|_| line.words().count() == 1) {
                Some(number) => reader
                    .next_frame(line, number)
                    .map(|()| reader.usual_lines(&mut lines).unwrap_or_default()),
                None => Err(line.error(format!(
                    "the skeleton has no bone {}; {OTHER_ASF}",
                    words::excerpt(&keyword)
                ))),
            },
        };
        // A file that was cut off stops anywhere in its last line.
        if read.is_err()
            && !(lines.clone().next().is_none() && line.is_unfinished() && reader.count() > 1)
        {
            read?;
        }
    }
    reader.finish()
}

impl<'a> Reader<'a> {
    fn width(&self) -> usize {
        self.frames.width()
    }

    fn count(&self) -> usize {
        self.frames.values.len() / self.width().max(1)
    }

    fn setting(&mut self, line: Line, name: &[u8]) -> Result<()> {
        match name {
            b"degrees" => self.frames.radians_per_unit = 1f64.to_radians(),
            b"radians" => self.frames.radians_per_unit = 1.0,
            b"samples-per-second" => {
                let fps =
                    line.numbers().ok().map(|[fps]| fps).filter(|fps| limits::FPS.contains(fps));
                let unusable =
                    || line.error("this is not a valid frame rate; set one with --source-fps");
                self.frames.fps = Some(fps.ok_or_else(unusable));
            }
            _ => {}
        }
        Ok(())
    }

    /// A quick way through a new frame, if its lines are like the first frame's.
    fn usual_lines(&mut self, lines: &mut Lines) -> Option<()> {
        let (mut ahead, first) = (lines.clone(), self.frames.values.len() - self.width());
        let Frames { values, columns, .. } = &mut self.frames;
        let (text, numbers) = &mut self.scratch;
        text.clear();
        text.extend([b' '; PADDING]);
        dispatch!(simd::level(), simd => {
            for &bone in &self.order {
                let Bone { name, dofs, .. } = &self.asf.bones[bone];
                text.extend_from_slice(ahead.take_plain(simd, name, dofs.len())?);
            }
            Some(())
        })?;
        text.extend([b'\n'; PADDING]);
        let places = self.order.iter().flat_map(|&bone| columns[bone]..columns[bone + 1]);
        numbers.resize(places.clone().count(), 0.0);
        decimal::parse_row(text, PADDING, numbers)?;
        places.zip(numbers).for_each(|(place, number)| values[first + place] = *number);
        self.order.iter().for_each(|&bone| self.given[bone] = true);
        *lines = ahead;
        Some(())
    }

    fn bone(&mut self, line: Line, bone: usize) -> Result<()> {
        if self.open.is_none() || self.given[bone] {
            return Err(line.error("expected a frame number before this line"));
        }
        let (first, wanted) = (
            self.frames.values.len() - self.width() + self.frames.columns[bone],
            self.asf.bones[bone].dofs.len(),
        );
        let mut found = 0;
        for word in line.words().skip(1) {
            if found < wanted {
                self.frames.values[first + found] = line.number(word)?;
            }
            found += 1;
        }
        self.given[bone] = found == wanted;
        self.order.extend((self.count() == 1).then_some(bone));
        if found == wanted {
            Ok(())
        } else {
            Err(line.error(format!(
                "this line has {}, but the skeleton declares {wanted} for this bone; {OTHER_ASF}",
                words::count(found, "value")
            )))
        }
    }

    fn check_open_frame(&self) -> Result<()> {
        let lacking = self
            .asf
            .bones
            .iter()
            .zip(&self.given)
            .find(|(bone, given)| !bone.dofs.is_empty() && !**given);
        match self.open.zip(lacking) {
            Some(((line, _), (bone, _))) => Err(line.error(format!(
                "this frame has no line for {}; {OTHER_ASF}",
                words::excerpt(&bone.name)
            ))),
            None => Ok(()),
        }
    }

    fn next_frame(&mut self, line: Line<'a>, number: u64) -> Result<()> {
        self.check_open_frame()?;
        if let Some((_, before)) =
            self.open.filter(|(_, before)| before.checked_add(1) != Some(number))
        {
            return Err(line.error(format!(
                "frame {number} follows frame {before}; number the frames consecutively, or split \
                 the file here"
            )));
        }
        limits::check_poses(self.given.len(), self.count() + 1)?;
        self.frames.values.resize(self.frames.values.len() + self.width(), 0.0);
        self.given.fill(false);
        self.open = Some((line, number));
        Ok(())
    }

    fn finish(mut self) -> Result<Frames> {
        match (self.count(), self.check_open_frame()) {
            (0, _) => {
                return Err(Error::new("there are no frames; export the clip with its animation"));
            }
            (1, whole) => whole?,
            (_, Ok(())) => {}
            (count, Err(_)) => {
                self.frames.values.truncate((count - 1) * self.width());
                self.frames.warning = Some(Warning::new(
                    Code::LastRowCut,
                    "the last frame is cut off and was left out",
                ));
            }
        }
        Ok(self.frames)
    }
}
