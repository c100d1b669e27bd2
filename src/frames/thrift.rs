//! The little of Thrift's compact protocol that a frames file needs.
//!
//! With short clips, a file's metadata costs as much as its frames. The parquet crate takes four
//! times the instructions to read one footer, unless it is optimised, which would add a third to
//! the first build.

const I32: u8 = 5;
const I64: u8 = 6;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

pub(super) fn push_varint(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Writes one struct's fields, in the order of their ids. No number is negative.
pub(super) struct StructWriter<'a> {
    bytes: &'a mut Vec<u8>,
    last_id: u8,
}

pub(super) fn write_struct(bytes: &mut Vec<u8>, fill: impl FnOnce(&mut StructWriter)) {
    fill(&mut StructWriter { bytes, last_id: 0 });
    bytes.push(0);
}

impl StructWriter<'_> {
    fn field(&mut self, id: u8, kind: u8) -> &mut Vec<u8> {
        self.bytes.push((id - self.last_id) << 4 | kind);
        self.last_id = id;
        self.bytes
    }

    fn list(&mut self, id: u8, kind: u8, length: usize) -> &mut Vec<u8> {
        self.field(id, LIST).push((length.min(15) as u8) << 4 | kind);
        if length >= 15 {
            push_varint(self.bytes, length);
        }
        self.bytes
    }

    pub(super) fn i32(&mut self, id: u8, number: usize) -> &mut Self {
        push_varint(self.field(id, I32), number << 1);
        self
    }

    pub(super) fn i64(&mut self, id: u8, number: usize) -> &mut Self {
        push_varint(self.field(id, I64), number << 1);
        self
    }

    pub(super) fn text(&mut self, id: u8, text: &str) -> &mut Self {
        push_text(self.field(id, BINARY), text);
        self
    }

    pub(super) fn nested(&mut self, id: u8, fill: impl FnOnce(&mut StructWriter)) -> &mut Self {
        write_struct(self.field(id, STRUCT), fill);
        self
    }

    pub(super) fn i32s(&mut self, id: u8, numbers: &[usize]) -> &mut Self {
        let bytes = self.list(id, I32, numbers.len());
        numbers.iter().for_each(|number| push_varint(bytes, number << 1));
        self
    }

    pub(super) fn texts(&mut self, id: u8, texts: &[String]) -> &mut Self {
        let bytes = self.list(id, BINARY, texts.len());
        texts.iter().for_each(|text| push_text(bytes, text));
        self
    }

    pub(super) fn structs<T>(
        &mut self,
        id: u8,
        items: impl ExactSizeIterator<Item = T>,
        mut fill: impl FnMut(&mut StructWriter, T),
    ) -> &mut Self {
        let bytes = self.list(id, STRUCT, items.len());
        items.for_each(|item| write_struct(bytes, |writer| fill(writer, item)));
        self
    }
}

fn push_text(bytes: &mut Vec<u8>, text: &str) {
    push_varint(bytes, text.len());
    bytes.extend_from_slice(text.as_bytes());
}

/// A number or a text in a struct.
pub(super) enum Leaf<'a> {
    Number(usize),
    Text(&'a [u8]),
}

/// Shows `visit` every leaf of the struct at the start of `bytes`, in order, with the ids of the
/// fields that lead to it. `None` if the bytes are not as any rotfeat wrote them.
pub(super) fn for_each_leaf<'a>(
    mut bytes: &'a [u8],
    visit: &mut dyn FnMut(&[u8], Leaf<'a>),
) -> Option<()> {
    read_value(&mut bytes, STRUCT, &mut Vec::new(), visit)
}

fn read_varint(bytes: &mut &[u8]) -> Option<usize> {
    let length = bytes.iter().take(9).position(|byte| byte & 0x80 == 0)? + 1;
    let digits = bytes.split_off(..length)?.iter().rev();
    Some(digits.fold(0, |number, digit| number << 7 | usize::from(digit & 0x7F)))
}

fn read_value<'a>(
    bytes: &mut &'a [u8],
    kind: u8,
    ids: &mut Vec<u8>,
    visit: &mut dyn FnMut(&[u8], Leaf<'a>),
) -> Option<()> {
    const DEEPEST: usize = 8;
    match kind {
        4..=I64 => visit(ids, Leaf::Number(read_varint(bytes)? >> 1)),
        BINARY => {
            let length = read_varint(bytes)?;
            visit(ids, Leaf::Text(bytes.split_off(..length)?));
        }
        LIST => {
            let head = *bytes.split_off_first().filter(|&head| head & 15 != LIST)?;
            let length = if head >> 4 == 15 { read_varint(bytes)? } else { (head >> 4).into() };
            (0..length).try_for_each(|_| read_value(bytes, head & 15, ids, visit))?;
        }
        STRUCT if ids.len() < DEEPEST => {
            let mut id = 0u8;
            while let head @ 1.. = *bytes.split_off_first()? {
                id = id.checked_add(head >> 4)?;
                ids.push(id);
                read_value(bytes, head & 15, ids, visit)?;
                ids.pop();
            }
        }
        _ => return None,
    }
    Some(())
}
