//! Reading any Parquet file of frames: ours, or a model's output as other libraries write it.

use std::cell::Cell;
use std::collections::HashMap;
use std::fs::File;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use arrow_array::cast::AsArray;
use arrow_array::{Array, RecordBatch};
use arrow_schema::Schema;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder,
};
use parquet::arrow::{ProjectionMask, parquet_to_arrow_schema};
use rotfeat_core::base::{Error, Result, first_beyond_f32};
use rotfeat_core::features::restore::{ClipColumns, frame_order};
use rotfeat_frames::ChecksummedFile;
use rotfeat_frames::stored::Footer;

use super::numbers::{Tensor, flatten, nested_shape};

pub(crate) struct ParquetFile {
    pub path: PathBuf,
    file: File,
    metadata: ArrowReaderMetadata,
}

thread_local! {
    static DECODING: Cell<bool> = const { Cell::new(false) };
}

/// A panic that [`guarded`] turns into an error is not printed too.
fn silence_caught_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !DECODING.get() {
                usual(panic);
            }
        }));
    });
}

/// The parquet crate can panic on a damaged file, which must not cost the other files.
fn guarded<T>(path: &Path, read: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
    silence_caught_panics();
    DECODING.set(true);
    let result = catch_unwind(AssertUnwindSafe(read));
    DECODING.set(false);
    let cause = match result {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(cause)) => cause.to_string(),
        Err(_) => "it is damaged".into(),
    };
    let message = format!(
        "cannot read it as Parquet ({cause}); write it again, uncompressed or with snappy or zstd"
    );
    Err(Error::new(message).in_file(path))
}

impl ParquetFile {
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path.exists() && !path.is_file() {
            return Err(Error::new("this is not a regular file; pass a Parquet file").in_file(path));
        }
        let file = File::open(path).map_err(|cause| Error::io("read it", path, &cause))?;
        // Without the writer's Arrow schema, every kind of list and string comes as the plain one.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let metadata = guarded(path, || ArrowReaderMetadata::load(&file, options))?;
        Ok(Self { path: path.to_owned(), file, metadata })
    }

    /// From its key-value metadata.
    pub(super) fn value(&self, key: &str) -> Option<&str> {
        let pairs = self.metadata.metadata().file_metadata().key_value_metadata()?;
        pairs.iter().find(|pair| pair.key == key)?.value.as_deref()
    }

    pub(crate) fn footer(&self) -> Result<Option<Footer>> {
        let json = self.value(rotfeat_frames::FOOTER_KEY);
        json.map(Footer::parse).transpose().map_err(|error| error.in_file(&self.path))
    }

    pub(super) fn writer(&self) -> &str {
        self.metadata.metadata().file_metadata().created_by().unwrap_or_default()
    }

    /// Whether it is a frames file as `extract` wrote it.
    pub(crate) fn is_extracted(&self) -> bool {
        self.writer().starts_with("rotfeat ")
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        self.metadata.schema().fields().iter().map(|field| field.name().as_str())
    }

    /// An error if rotfeat wrote the file and it has changed since.
    pub(crate) fn check_whole(&self) -> Result<()> {
        if self.is_extracted()
            && !ChecksummedFile::open(&self.path).is_some_and(|file| file.data_is_whole())
        {
            return Err(Error::new(
                "the file is damaged: its checksum is wrong; extract the clip again",
            )
            .in_file(&self.path));
        }
        Ok(())
    }

    /// The schema as it was written, with its shapes and units.
    pub(crate) fn written_schema(&self) -> Result<Schema> {
        let file = self.metadata.metadata().file_metadata();
        guarded(&self.path, || {
            parquet_to_arrow_schema(file.schema_descr(), file.key_value_metadata())
        })
    }

    pub(crate) fn has(&self, column: &str) -> bool {
        self.metadata.schema().column_with_name(column).is_some()
    }

    /// Those of these columns that it has.
    pub(crate) fn batches(&self, columns: &[&str]) -> Result<Vec<RecordBatch>> {
        guarded(&self.path, || {
            let places =
                columns.iter().filter_map(|name| self.metadata.schema().index_of(name).ok());
            let mask = ProjectionMask::roots(self.metadata.parquet_schema(), places);
            let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(
                self.file.try_clone()?,
                self.metadata.clone(),
            );
            Ok(reader.with_projection(mask).build()?.collect::<Result<_, _>>()?)
        })
    }

    /// The rows of each clip in the file. The id is `None` if there is no `clip` column.
    pub(super) fn clips(&self, columns: &[&str]) -> Result<Vec<(Option<String>, ClipRows)>> {
        let batches: Arc<[RecordBatch]> =
            self.batches(&[columns, &["clip", "frame"]].concat())?.into();
        let (mut clips, mut places) = (Vec::<(Option<String>, ClipRows)>::new(), HashMap::new());
        let fields = self.written_schema().map(|schema| schema.fields).unwrap_or_default();
        let tensors: Arc<HashMap<String, Tensor>> = Arc::new(
            fields
                .iter()
                .filter_map(|field| Some((field.name().clone(), Tensor::of(field)?)))
                .collect(),
        );
        let mut number = 0;
        for (index, batch) in batches.iter().enumerate() {
            for row in 0..batch.num_rows() {
                let id = batch
                    .column_by_name("clip")
                    .map(|ids| clip_id(ids, row, number))
                    .transpose()?;
                let place = *places.entry(id.clone()).or_insert_with(|| {
                    clips.push((
                        id,
                        ClipRows {
                            batches: batches.clone(),
                            tensors: tensors.clone(),
                            rows: Vec::new(),
                        },
                    ));
                    clips.len() - 1
                });
                clips[place].1.rows.push(Row { batch: index, row, number });
                number += 1;
            }
        }
        if clips.is_empty() {
            return Err(Error::new("the file has no rows; write at least one frame"));
        }
        Ok(clips)
    }
}

fn clip_id(ids: &dyn Array, row: usize, number: usize) -> Result<String> {
    let mut numbers = Vec::new();
    match ids.as_string_opt::<i32>() {
        Some(ids) if ids.is_valid(row) => Ok(ids.value(row).to_owned()),
        _ if flatten(ids, row..row + 1, &mut numbers).is_ok() && numbers.len() == 1 => {
            Ok(numbers[0].to_string())
        }
        _ => Err(Error::new(format!(
            "column clip, row {number}: expected a clip id; fill it in, or remove the column"
        ))),
    }
}

#[derive(Clone, Copy)]
struct Row {
    batch: usize,
    row: usize,
    /// In the file, from 0.
    number: usize,
}

pub(super) struct ClipRows {
    batches: Arc<[RecordBatch]>,
    tensors: Arc<HashMap<String, Tensor>>,
    rows: Vec<Row>,
}

impl ClipRows {
    /// Sorts the rows by `frame`, if that is a column.
    pub(super) fn in_frame_order(self) -> Result<Self> {
        if self.batches[0].column_by_name("frame").is_none() {
            return Ok(self);
        }
        let rows = frame_order(&self)?.into_iter().map(|place| self.rows[place]).collect();
        Ok(Self { rows, ..self })
    }
}

impl ClipColumns for ClipRows {
    fn frames(&self) -> usize {
        self.rows.len()
    }

    fn shape(&self, name: &str) -> Vec<usize> {
        let Row { batch, row, .. } = self.rows[0];
        let nested =
            || self.batches[batch].column_by_name(name).map(|array| nested_shape(array, row));
        self.tensors.get(name).map(Tensor::meant_shape).or_else(nested).unwrap_or_default()
    }

    fn fault(&self, column: &str, frame: usize, cause: &str) -> Error {
        Error::new(format!("column {column}, row {}: {cause}", self.rows[frame].number))
    }

    fn rows(&self, name: &str, width: usize, frames: Range<usize>) -> Result<Vec<f64>> {
        let arrays: Option<Vec<_>> =
            self.batches.iter().map(|batch| batch.column_by_name(name)).collect();
        let arrays = arrays.ok_or_else(|| Error::new(format!("there is no column {name}")))?;
        let mut values = Vec::with_capacity(width * frames.len());
        for (frame, row) in frames.clone().zip(&self.rows[frames.clone()]) {
            let fault = |cause: String| self.fault(name, frame, &cause);
            flatten(arrays[row.batch], row.row..row.row + 1, &mut values).map_err(fault)?;
            let found = &values[(frame - frames.start) * width..];
            if found.len() != width {
                return Err(self.wrong_width(name, frame, found.len(), width));
            }
            if let Some(value) = first_beyond_f32(found).map(|place| found[place]) {
                return Err(fault(format!(
                    "{value:e} is not a finite number in float32; check the model's output"
                )));
            }
        }
        let Some(tensor) = self.tensors.get(name).filter(|tensor| tensor.is_permuted()) else {
            return Ok(values);
        };
        let places = tensor.places(width).ok_or_else(|| {
            self.fault(
                name,
                0,
                "the tensor's shape and permutation do not match its values; write it as plain \
                 lists",
            )
        })?;
        Ok(values
            .chunks_exact(width)
            .flat_map(|row| places.iter().map(|&place| row[place]))
            .collect())
    }
}
