//! The arrays in a pickle: NumPy's, joblib's, PyTorch's and chumpy's.

use std::cell::Cell;

use rotfeat_core::base::{Error, Result};

use super::archive::Archive;
use super::array::Array;
use super::globals::Global;
use super::pickle::{Id, Pickle};

/// A pickle may name one array any number of times, and a tensor may repeat its memory. So all the
/// arrays that are read may together have only this many bytes for each of the file's, and a few more.
const MAX_GROWTH: usize = 8;
const SPARE_BYTES: usize = 16 << 20;

pub(crate) struct PickledArrays<'a> {
    pub pickle: Pickle<'a>,
    /// PyTorch's container, and the folder in it that has the tensors' memory.
    storages: Option<(&'a Archive<'a>, String)>,
    bytes_left: Cell<usize>,
}

impl<'a> PickledArrays<'a> {
    pub(crate) fn parse(bytes: &'a [u8]) -> Result<Self> {
        Self::in_file_of(bytes, bytes.len(), None)
    }

    /// `bytes` are those of the member `<folder>/data.pkl` of PyTorch's container.
    pub(crate) fn of_torch(
        bytes: &'a [u8],
        archive: &'a Archive<'a>,
        folder: &str,
        file_bytes: usize,
    ) -> Result<Self> {
        Self::in_file_of(bytes, file_bytes, Some((archive, format!("{folder}/data/"))))
    }

    fn in_file_of(
        bytes: &'a [u8],
        file_bytes: usize,
        storages: Option<(&'a Archive<'a>, String)>,
    ) -> Result<Self> {
        let bytes_left = file_bytes.saturating_mul(MAX_GROWTH).saturating_add(SPARE_BYTES).into();
        Ok(Self { pickle: Pickle::parse(bytes)?, storages, bytes_left })
    }

    fn spend(&self, bytes: usize) -> Result<()> {
        let message =
            "the arrays would be far larger than the file; save them again with numpy.savez";
        self.bytes_left
            .set(self.bytes_left.get().checked_sub(bytes).ok_or_else(|| Error::new(message))?);
        Ok(())
    }

    /// The array under a key of a dict, if the key is there. A number, or a list of them, serves.
    pub(crate) fn field(&self, dict: Id, key: &str) -> Result<Option<Array>> {
        let Some(id) = self.pickle.field(dict, key) else { return Ok(None) };
        let found = self
            .array(id)
            .unwrap_or_else(|| Err(Error::new("this is not an array of numbers; save it as one")));
        found.map(Some).map_err(|error| Error::new(format!("`{key}`: {}", error.message())))
    }

    /// Python's own, or NumPy's.
    pub(crate) fn number(&self, id: Id) -> Option<f64> {
        const MAX_SCALAR_BYTES: usize = 16;
        let pickle = &self.pickle;
        let Some(call) = pickle.call(id).filter(|call| call.function == Global::Scalar) else {
            return pickle.plain_number(id);
        };
        let &[dtype, data] = pickle.items(call.arguments)? else { return None };
        Some(
            Array::new(
                &pickle.descr(dtype)?,
                Vec::new(),
                false,
                self.data(data, MAX_SCALAR_BYTES)?,
            )
            .ok()?
            .at(0),
        )
    }

    fn array(&self, id: Id) -> Option<Result<Array>> {
        let pickle = &self.pickle;
        let id = pickle
            .state_of(id, Global::ChumpyArray)
            .map_or(Some(id), |state| pickle.field(state, "x"))?;
        let Some(call) = pickle.call(id).filter(|call| call.function != Global::Scalar) else {
            return self.listed(pickle.items(id).unwrap_or(&[id]));
        };
        let (arguments, state) =
            (pickle.items(call.arguments)?, call.state.and_then(|state| pickle.items(state)));
        let is_fortran =
            |order: Id| pickle.bytes(order) == Some(b"F") || pickle.int(order) == Some(1);
        let (shape, dtype, order, data) = match (call.function, arguments, state) {
            (Global::Reconstruct, _, Some(&[_, shape, dtype, order, data]))
            | (Global::FromBuffer, &[data, dtype, shape, order], _) => {
                (shape, dtype, order, self.data(data, usize::MAX)?)
            }
            (Global::JoblibArray, ..) => {
                let field = |key| pickle.field(call.state?, key);
                (field("shape")?, field("dtype")?, field("order")?, call.data.to_vec())
            }
            (Global::Tensor, &[storage, offset, shape, strides, ..], _) => {
                return self.tensor(storage, offset, shape, strides);
            }
            _ => return None,
        };
        let (descr, shape) = (pickle.descr(dtype)?, pickle.shape(shape)?);
        Some(
            self.spend(data.len())
                .and_then(|()| Array::new(&descr, shape, is_fortran(order), data)),
        )
    }

    fn listed(&self, numbers: &[Id]) -> Option<Result<Array>> {
        let bytes = numbers.iter().map(|&number| self.number(number).map(f64::to_le_bytes));
        let bytes = bytes.collect::<Option<Vec<_>>>()?.into_flattened();
        Some(
            self.spend(bytes.len())
                .and_then(|()| Array::new("<f8", vec![numbers.len()], false, bytes)),
        )
    }

    /// The offset and the strides count elements.
    fn tensor(&self, storage: Id, offset: Id, shape: Id, strides: Id) -> Option<Result<Array>> {
        let (pickle, (archive, folder)) = (&self.pickle, self.storages.as_ref()?);
        let &[_, kind, key, ..] = pickle.items(storage)? else { return None };
        let Global::Storage(descr) = pickle.as_global(kind)? else { return None };
        let (shape, strides, element_bytes) =
            (pickle.shape(shape)?, pickle.shape(strides)?, descr[2..].parse().ok()?);
        let start = usize::try_from(pickle.int(offset)?).ok()?.checked_mul(element_bytes)?;
        let bytes = shape
            .iter()
            .try_fold(element_bytes, |bytes: usize, &length| bytes.checked_mul(length.max(1)))?;
        let member = format!("{folder}{}", String::from_utf8_lossy(pickle.bytes(key)?));
        let read = || {
            let beyond =
                || Error::new("the tensor extends past the end of its data; save the file again");
            let memory = archive.member(&member)?.ok_or_else(beyond)?;
            self.spend(bytes.max(memory.len()))?;
            let memory = memory.get(start..).ok_or_else(beyond)?.to_vec();
            Array::new(descr, vec![0], false, memory)?.strided(shape, strides).ok_or_else(beyond)
        };
        Some(read())
    }

    fn data(&self, id: Id, most: usize) -> Option<Vec<u8>> {
        let bytes = |id: Id| self.pickle.bytes(id).filter(|bytes| bytes.len() <= most);
        let Some(call) = self.pickle.call(id).filter(|call| call.function == Global::Encode) else {
            return Some(bytes(id)?.to_vec());
        };
        let text = str::from_utf8(bytes(*self.pickle.items(call.arguments)?.first()?)?).ok()?;
        text.chars().map(|c| c.try_into().ok()).collect()
    }
}
