//! A pickle as plain data. What Python would import or call is only noted down, and any name but
//! those that NumPy's arrays need is refused.

use std::collections::HashMap;

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::limits;

/// The most instructions that are read, and the most that may be open at once.
const STEPS: usize = 4_000_000;
const DEPTH: usize = 64;
const KNOWN: [(&str, &[&str]); 2] = [
    ("numpy", &["_reconstruct", "_frombuffer", "ndarray", "dtype", "scalar"]),
    ("_codecs", &["encode"]),
];

/// A place among a pickle's objects. They refer to each other by it, so nothing here recurses.
pub(super) type Id = usize;

pub(super) enum Object<'a> {
    /// `None`, or a number that is not whole.
    Other,
    Int(i64),
    /// Text, in UTF-8, or bytes.
    Bytes(&'a [u8]),
    /// A tuple or a list; or a dict's keys and values in turn.
    Items(Vec<Id>),
    Name(&'static str),
    Call {
        function: Id,
        arguments: Id,
        state: Option<Id>,
    },
}

#[derive(Default)]
pub(super) struct Pickle<'a> {
    pub objects: Vec<Object<'a>>,
    rest: &'a [u8],
    stack: Vec<Id>,
    marks: Vec<usize>,
    memo: HashMap<u64, Id>,
    refusal: Option<Error>,
}

pub(super) fn refused(why: &str) -> Error {
    Error::new(format!(
        "it is a pickle, and {why}; only MDM's results.npy is read, so save the motion alone with numpy.save"
    ))
}

impl<'a> Pickle<'a> {
    /// With the object that it holds.
    pub(super) fn parse(bytes: &'a [u8]) -> Result<(Self, Id)> {
        let mut pickle = Self { rest: bytes, ..Self::default() };
        for _ in 0..STEPS {
            if let ([b'.', ..], &[top]) = (pickle.rest, &pickle.stack[..]) {
                return Ok((pickle, top));
            } else if pickle.step().is_none() {
                let place = bytes.len() - pickle.rest.len();
                return Err(pickle.refusal.unwrap_or_else(|| {
                    refused(&format!("is damaged, or holds more than data, near its byte {place}"))
                }));
            } else if pickle.marks.len() > DEPTH {
                return Err(limits::exceeded("the pickle's depth", DEPTH));
            }
        }
        Err(limits::exceeded("the pickle's number of instructions", STEPS))
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn number(&mut self, size: usize) -> Option<u64> {
        Some(self.take(size)?.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// Bytes that follow their count.
    fn counted(&mut self, size: usize) -> Option<&'a [u8]> {
        let count = self.number(size)?;
        self.take(count.try_into().ok()?)
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        let line = self.take(self.rest.iter().position(|&byte| byte == b'\n')?);
        self.take(1).and(line)
    }

    /// The last `count` of the stack, or all since the last mark.
    fn pop(&mut self, count: Option<usize>) -> Option<Vec<Id>> {
        let start =
            count.map_or_else(|| self.marks.pop(), |count| self.stack.len().checked_sub(count))?;
        (start <= self.stack.len()).then(|| self.stack.split_off(start))
    }

    fn name(&mut self, module: &[u8], name: &[u8]) -> Option<Object<'a>> {
        let package = module.split(|&byte| byte == b'.').next()?;
        let known =
            KNOWN.iter().filter(|(own, _)| own.as_bytes() == package).flat_map(|(_, names)| *names);
        self.refusal = Some(refused(&format!(
            "names {}, which is no array",
            words::excerpt(&[module, b".", name].concat())
        )));
        let name = known.copied().find(|known| known.as_bytes() == name)?;
        self.refusal = None;
        Some(Object::Name(name))
    }

    /// The instructions are those of protocols 2 to 5 that build data.
    fn step(&mut self) -> Option<()> {
        let code = self.take(1)?[0];
        let object = match code {
            b'N' => Object::Other,
            b'G' => self.take(8).map(|_| Object::Other)?,
            0x88 | 0x89 => Object::Int(i64::from(code == 0x88)),
            b'K' => Object::Int(self.number(1)? as i64),
            b'M' => Object::Int(self.number(2)? as i64),
            b'J' => Object::Int((self.number(4)? as i32).into()),
            0x8A => self.counted(1).map(|_| Object::Other)?,
            b'C' | b'U' | 0x8C => Object::Bytes(self.counted(1)?),
            b'B' | b'T' | b'X' => Object::Bytes(self.counted(4)?),
            0x8D | 0x8E | 0x96 => Object::Bytes(self.counted(8)?),
            b')' | b']' | b'}' => Object::Items(Vec::new()),
            0x85..=0x87 => Object::Items(self.pop(Some(usize::from(code - 0x84)))?),
            b't' => Object::Items(self.pop(None)?),
            b'c' => {
                self.line().zip(self.line()).and_then(|(module, name)| self.name(module, name))?
            }
            0x93 => {
                let (name, module) = (self.stack.pop()?, self.stack.pop()?);
                self.name(self.bytes(module)?, self.bytes(name)?)?
            }
            b'R' => Object::Call {
                arguments: self.stack.pop()?,
                function: self.stack.pop()?,
                state: None,
            },
            _ => return self.rearrange(code),
        };
        self.stack.push(self.objects.len());
        self.objects.push(object);
        Some(())
    }

    /// The instructions that make no new object.
    fn rearrange(&mut self, code: u8) -> Option<()> {
        match code {
            0x80 => _ = self.take(1)?,
            0x95 => _ = self.take(8)?,
            b'(' => self.marks.push(self.stack.len()),
            b'q' | b'r' | 0x94 => {
                let key = if code == 0x94 {
                    self.memo.len() as u64
                } else {
                    self.number(if code == b'q' { 1 } else { 4 })?
                };
                self.memo.insert(key, *self.stack.last()?);
            }
            b'h' | b'j' => {
                let key = self.number(if code == b'h' { 1 } else { 4 })?;
                self.stack.push(*self.memo.get(&key)?);
            }
            b'a' | b's' | b'e' | b'u' | b'b' => {
                let more = self.pop(
                    [(b'a', 1), (b'b', 1), (b's', 2)]
                        .into_iter()
                        .find(|(own, _)| *own == code)
                        .map(|(_, count)| count),
                )?;
                match (&mut self.objects[*self.stack.last()?], code) {
                    (Object::Call { state, .. }, b'b') => *state = Some(more[0]),
                    (Object::Items(items), _) => items.extend(more),
                    _ => return None,
                }
            }
            _ => return None,
        }
        Some(())
    }

    pub(super) fn bytes(&self, id: Id) -> Option<&'a [u8]> {
        if let Object::Bytes(bytes) = self.objects[id] { Some(bytes) } else { None }
    }

    pub(super) fn int(&self, id: Id) -> Option<i64> {
        if let Object::Int(number) = self.objects[id] { Some(number) } else { None }
    }

    pub(super) fn items(&self, id: Id) -> Option<&[Id]> {
        if let Object::Items(items) = &self.objects[id] { Some(items) } else { None }
    }

    /// The name, the arguments and the state of what Python would have called.
    pub(super) fn call(&self, id: Id) -> Option<(&str, &[Id], &[Id])> {
        let Object::Call { function, arguments, state } = self.objects[id] else { return None };
        let Object::Name(name) = self.objects[function] else { return None };
        Some((
            name,
            self.items(arguments)?,
            state.map_or(Some(&[][..]), |state| self.items(state))?,
        ))
    }
}
