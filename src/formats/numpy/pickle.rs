//! A pickle as plain data. What Python would import or call is only noted down, and any name that
//! is not listed is refused.

use std::collections::HashMap;

use rotfeat_core::base::{Error, Result, words};
use rotfeat_core::clip::limits;

use super::array::MAX_AXES;
use super::globals::Global;
use super::opcodes::*;

/// The most instructions that are read, and the most lists that may be open at once.
const MAX_STEPS: usize = 4_000_000;
const MAX_DEPTH: usize = 64;
/// An object's fields are looked for among this many.
const MAX_FIELDS: usize = 256;

/// A place among a pickle's objects. They refer to each other by it, so nothing here recurses.
pub(crate) type Id = usize;

enum Object<'a> {
    /// `None`, or a number that is too large.
    Other,
    Int(i64),
    Float(f64),
    /// Text, in UTF-8, or bytes.
    Bytes(&'a [u8]),
    /// A tuple, a list or a set.
    Items(Vec<Id>),
    /// Its keys and values in turn.
    Dict(Vec<Id>),
    Global(Global),
    Call(Box<Call<'a>>),
}

/// What Python would have called.
pub(super) struct Call<'a> {
    pub function: Global,
    pub arguments: Id,
    pub state: Option<Id>,
    /// The bytes that joblib puts after an array's state.
    pub data: &'a [u8],
}

#[derive(Default)]
pub(crate) struct Pickle<'a> {
    /// The object that it holds.
    pub top: Id,
    objects: Vec<Object<'a>>,
    rest: &'a [u8],
    stack: Vec<Id>,
    marks: Vec<usize>,
    memo: HashMap<u64, Id>,
    refusal: Option<Error>,
}

/// Reading the instructions.
impl<'a> Pickle<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self> {
        let mut pickle = Self { rest: bytes, ..Self::default() };
        for _ in 0..MAX_STEPS {
            if let ([STOP, ..], &[top]) = (pickle.rest, &pickle.stack[..]) {
                return Ok(Self { top, ..pickle });
            } else if pickle.step().is_none() {
                let place = bytes.len() - pickle.rest.len();
                let message = format!(
                    "the pickle is damaged, cut off, or contains more than plain data, near byte \
                     {place}; save just the motion with numpy.save or numpy.savez"
                );
                return Err(pickle.refusal.unwrap_or(Error::new(message)));
            } else if pickle.marks.len() > MAX_DEPTH {
                return Err(limits::exceeded("the pickle's depth", MAX_DEPTH));
            }
        }
        Err(limits::exceeded("the pickle's number of instructions", MAX_STEPS))
    }

    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn unsigned(&mut self, size: usize) -> Option<u64> {
        Some(self.take(size)?.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// Bytes that follow their count.
    fn counted(&mut self, size: usize) -> Option<&'a [u8]> {
        let count = self.unsigned(size)?;
        self.take(count.try_into().ok()?)
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        let line = self.take(self.rest.iter().position(|&byte| byte == b'\n')?);
        self.take(1).and(line)
    }

    fn pop(&mut self, count: usize) -> Option<Vec<Id>> {
        Some(self.stack.split_off(self.stack.len().checked_sub(count)?))
    }

    fn pop_to_mark(&mut self) -> Option<Vec<Id>> {
        let count = self.stack.len().checked_sub(self.marks.pop()?)?;
        self.pop(count)
    }

    fn global(&mut self, module: &[u8], name: &[u8]) -> Option<Object<'a>> {
        let found = Global::named(module, name).map(Object::Global);
        if found.is_none() {
            self.refusal = Some(Error::new(format!(
                "the pickle refers to {}, which is not a plain data type, and rotfeat never runs \
                 code from a pickle; save just the motion with numpy.save or numpy.savez",
                words::excerpt(&[module, b".", name].concat())
            )));
        }
        found
    }

    fn called(&mut self) -> Option<Object<'a>> {
        let (arguments, function) = (self.stack.pop()?, self.stack.pop()?);
        let function = match self.as_global(function)? {
            Global::Dict => return Some(Object::Dict(Vec::new())),
            Global::Instance => self.as_global(*self.items(arguments)?.first()?)?,
            other => other,
        };
        Some(Object::Call(Call { function, arguments, state: None, data: &[] }.into()))
    }

    fn step(&mut self) -> Option<()> {
        let code = self.take(1)?[0];
        let object = match code {
            NONE => Object::Other,
            NEWTRUE | NEWFALSE => Object::Int((code == NEWTRUE).into()),
            BININT1 => Object::Int(self.unsigned(1)? as i64),
            BININT2 => Object::Int(self.unsigned(2)? as i64),
            BININT => Object::Int((self.unsigned(4)? as i32).into()),
            LONG1 => long(self.counted(1)?).map_or(Object::Other, Object::Int),
            BINFLOAT => Object::Float(f64::from_bits(self.unsigned(8)?.swap_bytes())),
            SHORT_BINBYTES | SHORT_BINSTRING | SHORT_BINUNICODE => Object::Bytes(self.counted(1)?),
            BINBYTES | BINSTRING | BINUNICODE => Object::Bytes(self.counted(4)?),
            BINUNICODE8 | BINBYTES8 | BYTEARRAY8 => Object::Bytes(self.counted(8)?),
            EMPTY_TUPLE | EMPTY_LIST | EMPTY_SET => Object::Items(Vec::new()),
            EMPTY_DICT => Object::Dict(Vec::new()),
            TUPLE1..=TUPLE3 => Object::Items(self.pop(usize::from(code - TUPLE1) + 1)?),
            TUPLE => Object::Items(self.pop_to_mark()?),
            GLOBAL => {
                self.line().zip(self.line()).and_then(|(module, name)| self.global(module, name))?
            }
            STACK_GLOBAL => {
                let (name, module) = (self.stack.pop()?, self.stack.pop()?);
                self.global(self.bytes(module)?, self.bytes(name)?)?
            }
            REDUCE | NEWOBJ => self.called()?,
            _ => return self.rearrange(code),
        };
        self.stack.push(self.objects.len());
        self.objects.push(object);
        Some(())
    }

    /// The instructions that make no new object.
    fn rearrange(&mut self, code: u8) -> Option<()> {
        match code {
            PROTO => self.take(1).map(drop),
            FRAME => self.take(8).map(drop),
            // The tuple that names a tensor's memory stands for that.
            BINPERSID => Some(()),
            MARK => {
                self.marks.push(self.stack.len());
                Some(())
            }
            MEMOIZE => self.remember(self.memo.len() as u64),
            BINPUT => self.unsigned(1).and_then(|key| self.remember(key)),
            LONG_BINPUT => self.unsigned(4).and_then(|key| self.remember(key)),
            BINGET => self.unsigned(1).and_then(|key| self.recall(key)),
            LONG_BINGET => self.unsigned(4).and_then(|key| self.recall(key)),
            APPEND => self.pop(1).and_then(|more| self.extend(more)),
            SETITEM => self.pop(2).and_then(|more| self.extend(more)),
            APPENDS | ADDITEMS | SETITEMS => self.pop_to_mark().and_then(|more| self.extend(more)),
            BUILD => self.build(),
            _ => None,
        }
    }

    fn remember(&mut self, key: u64) -> Option<()> {
        self.memo.insert(key, *self.stack.last()?);
        Some(())
    }

    fn recall(&mut self, key: u64) -> Option<()> {
        self.stack.push(*self.memo.get(&key)?);
        Some(())
    }

    fn extend(&mut self, more: Vec<Id>) -> Option<()> {
        let (Object::Items(items) | Object::Dict(items)) = &mut self.objects[*self.stack.last()?]
        else {
            return None;
        };
        items.extend(more);
        Some(())
    }

    fn build(&mut self) -> Option<()> {
        let (state, object) = (self.stack.pop()?, *self.stack.last()?);
        let is_joblibs = self.call(object).is_some_and(|call| call.function == Global::JoblibArray);
        let data = if is_joblibs { self.joblib_data(state)? } else { &[] };
        match &mut self.objects[object] {
            Object::Call(call) => (call.state, call.data) = (Some(state), data),
            // An OrderedDict may have attributes beside its items.
            Object::Dict(_) => {}
            _ => return None,
        }
        Some(())
    }

    fn joblib_data(&mut self, state: Id) -> Option<&'a [u8]> {
        let descr = self.descr(self.field(state, "dtype")?)?;
        let unit_bytes = if descr.as_bytes().get(1) == Some(&b'U') { 4 } else { 1 };
        let element_bytes = descr.get(2..)?.parse::<usize>().ok()?.checked_mul(unit_bytes)?;
        let shape = self.shape(self.field(state, "shape")?)?;
        if self
            .field(state, "numpy_array_alignment_bytes")
            .and_then(|bytes| self.int(bytes))
            .is_some()
        {
            self.counted(1)?;
        }
        self.take(shape.into_iter().try_fold(element_bytes, usize::checked_mul)?)
    }
}

/// In two's complement, with the least byte first.
fn long(bytes: &[u8]) -> Option<i64> {
    let mut word = [if bytes.last().is_some_and(|&last| last >= 0x80) { 0xFF } else { 0 }; 8];
    word.get_mut(..bytes.len())?.copy_from_slice(bytes);
    Some(i64::from_le_bytes(word))
}

/// Looking at the objects. Each gives `None` for one of another kind.
impl<'a> Pickle<'a> {
    pub(crate) fn bytes(&self, id: Id) -> Option<&'a [u8]> {
        if let Object::Bytes(bytes) = self.objects[id] { Some(bytes) } else { None }
    }

    pub(super) fn int(&self, id: Id) -> Option<i64> {
        if let Object::Int(number) = self.objects[id] { Some(number) } else { None }
    }

    pub(super) fn plain_number(&self, id: Id) -> Option<f64> {
        if let Object::Float(number) = self.objects[id] {
            Some(number)
        } else {
            Some(self.int(id)? as f64)
        }
    }

    pub(crate) fn items(&self, id: Id) -> Option<&[Id]> {
        if let Object::Items(items) = &self.objects[id] { Some(items) } else { None }
    }

    pub(super) fn as_global(&self, id: Id) -> Option<Global> {
        if let Object::Global(global) = self.objects[id] { Some(global) } else { None }
    }

    pub(super) fn call(&self, id: Id) -> Option<&Call<'a>> {
        if let Object::Call(call) = &self.objects[id] { Some(call) } else { None }
    }

    /// A dict's keys and values.
    pub(crate) fn entries(&self, id: Id) -> &[[Id; 2]] {
        if let Object::Dict(items) = &self.objects[id] { items.as_chunks().0 } else { &[] }
    }

    /// A dict's value under a key.
    pub(crate) fn field(&self, dict: Id, key: &str) -> Option<Id> {
        let mut entries = self.entries(dict).iter().take(MAX_FIELDS);
        entries.find(|[own, _]| self.bytes(*own) == Some(key.as_bytes())).map(|[_, value]| *value)
    }

    /// The state of an object of this class.
    pub(crate) fn state_of(&self, id: Id, class: Global) -> Option<Id> {
        self.call(id).filter(|call| call.function == class)?.state
    }

    /// What `numpy.save` wraps in an array of one object.
    pub(crate) fn lone_object(&self) -> Option<Id> {
        let &objects = self.items(self.state_of(self.top, Global::Reconstruct)?)?.last()?;
        if let &[object] = self.items(objects)? { Some(object) } else { None }
    }

    pub(crate) fn shape(&self, id: Id) -> Option<Vec<usize>> {
        let lengths = self.items(id).filter(|axes| axes.len() <= MAX_AXES)?;
        lengths.iter().map(|&length| self.int(length)?.try_into().ok()).collect()
    }

    /// NumPy's name for a type, such as `<f4`.
    pub(super) fn descr(&self, dtype: Id) -> Option<String> {
        const MAX_BYTES: usize = 16;
        let order = *self.items(self.state_of(dtype, Global::Dtype)?)?.get(1)?;
        let parts =
            [self.bytes(order)?, self.bytes(*self.items(self.call(dtype)?.arguments)?.first()?)?];
        parts
            .iter()
            .all(|part| part.len() < MAX_BYTES)
            .then(|| String::from_utf8_lossy(&parts.concat()).into())
    }
}
