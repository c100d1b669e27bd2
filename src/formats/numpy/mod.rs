//! The files that Python programs save arrays in: npy, npz, and pickles, among them joblib's and
//! PyTorch's. All are read as data, and nothing in them is ever called.

mod archive;
mod array;
mod globals;
mod npy;
mod opcodes;
mod pickle;
mod pickled_arrays;

pub(crate) use archive::{Archive, NpzWriter, member_names};
pub(crate) use array::{Array, shown};
pub(crate) use globals::Global;
pub(crate) use npy::{Content, npy_of_floats, npy_of_integer, npy_of_text, parse};
pub use npy::{is_our_own, write_npy};
pub(crate) use pickle::{Id, Pickle};
pub(crate) use pickled_arrays::PickledArrays;
