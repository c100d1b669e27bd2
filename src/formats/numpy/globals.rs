//! The Python names that a pickle may mention. Each only says how to read some data.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Global {
    /// These make an array: from its state, and from a buffer.
    Reconstruct,
    FromBuffer,
    Dtype,
    Scalar,
    /// Protocol 2 has no bytes, and spells them as Latin-1 text.
    Encode,
    Dict,
    JoblibArray,
    Tensor,
    /// A tensor's memory, with NumPy's name for its type.
    Storage(&'static str),
    /// How Python 2 makes an object of the class that is its first argument.
    Instance,
    SparseColumns,
    ChumpyArray,
    /// It is only ever an argument, or holds nothing that is read.
    Other,
}

impl Global {
    /// `None` if it is not listed.
    pub(super) fn named(module: &[u8], name: &[u8]) -> Option<Self> {
        let module = str::from_utf8(module).ok()?.replace("numpy._core", "numpy.core");
        Some(match (&*module, str::from_utf8(name).ok()?) {
            ("numpy.core.multiarray", "_reconstruct") => Self::Reconstruct,
            ("numpy.core.multiarray", "scalar") => Self::Scalar,
            ("numpy.core.numeric", "_frombuffer") => Self::FromBuffer,
            ("numpy", "dtype") => Self::Dtype,
            ("numpy", "ndarray") => Self::Other,
            ("_codecs", "encode") => Self::Encode,
            ("collections", "OrderedDict" | "defaultdict")
            | ("builtins" | "__builtin__", "dict") => Self::Dict,
            ("joblib.numpy_pickle", "NumpyArrayWrapper") => Self::JoblibArray,
            ("torch._utils", "_rebuild_tensor_v2") => Self::Tensor,
            ("torch", "FloatStorage") => Self::Storage("<f4"),
            ("torch", "DoubleStorage") => Self::Storage("<f8"),
            ("torch", "LongStorage") => Self::Storage("<i8"),
            ("torch", "IntStorage") => Self::Storage("<i4"),
            ("torch", "HalfStorage") => Self::Storage("<f2"),
            ("torch", "BoolStorage") => Self::Storage("|b1"),
            // The rest are in body models.
            ("copy_reg" | "copyreg", "_reconstructor") => Self::Instance,
            ("scipy.sparse.csc" | "scipy.sparse._csc", "csc_matrix") => Self::SparseColumns,
            ("chumpy.ch", "Ch") => Self::ChumpyArray,
            ("builtins" | "__builtin__", "object" | "set") => Self::Other,
            _ => return None,
        })
    }
}
