//! A Parquet file as plain numbers, by the parquet crate's own reader.

use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type, Int32Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;
use glam::{DQuat, DVec3};
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use serde_json::Value;

use super::{items, largest};

pub struct Frames {
    /// Null in the index and the statistics.
    pub footer: Value,
    pub batch: RecordBatch,
}

fn numbers(array: &dyn Array) -> Vec<f64> {
    match array.data_type() {
        DataType::FixedSizeList(..) => numbers(array.as_fixed_size_list().values()),
        DataType::List(_) => numbers(array.as_list::<i32>().values()),
        DataType::Float32 => {
            array.as_primitive::<Float32Type>().values().iter().map(|&x| x.into()).collect()
        }
        DataType::Int32 => {
            array.as_primitive::<Int32Type>().values().iter().map(|&x| x.into()).collect()
        }
        DataType::Int64 => {
            array.as_primitive::<Int64Type>().values().iter().map(|&x| x as f64).collect()
        }
        _ => array.as_primitive::<Float64Type>().values().to_vec(),
    }
}

impl Frames {
    pub fn read(path: &Path) -> Self {
        let file = std::fs::File::open(path).unwrap_or_else(|e| panic!("{}: {e}", path.display()));
        let builder = ParquetRecordBatchReaderBuilder::try_new(file).unwrap();
        let pairs = builder.metadata().file_metadata().key_value_metadata().unwrap();
        let footer = pairs.iter().find(|pair| pair.key == "rotfeat").and_then(|p| p.value.as_ref());
        let footer = footer.map_or(Value::Null, |json| serde_json::from_str(json).unwrap());
        let batch = builder.with_batch_size(1 << 30).build().unwrap().next().unwrap().unwrap();
        Self { footer, batch }
    }

    pub fn rows(&self) -> usize {
        self.batch.num_rows()
    }

    pub fn has(&self, name: &str) -> bool {
        self.batch.column_by_name(name).is_some()
    }

    /// Of every column but `clip`.
    pub fn names(&self) -> Vec<String> {
        self.batch.schema().fields().iter().skip(1).map(|field| field.name().clone()).collect()
    }

    /// Row after row.
    pub fn column(&self, name: &str) -> Vec<f64> {
        numbers(self.batch.column_by_name(name).unwrap_or_else(|| panic!("there is no {name}")))
    }

    pub fn strings(&self, name: &str) -> Vec<&str> {
        self.batch[name].as_string::<i32>().iter().map(|text| text.expect(name)).collect()
    }

    pub fn list(&self, key: &str) -> Vec<&str> {
        items(&self.footer[key]).iter().map(|name| name.as_str().unwrap()).collect()
    }

    /// For each frame, each joint's rotation relative to its parent.
    pub fn joint_rotations(&self) -> Vec<Vec<DQuat>> {
        let rotation = |q: &[f64]| DQuat::from_xyzw(q[1], q[2], q[3], q[0]).normalize();
        let rows = self.column("joint_rot_quat");
        rows.chunks(rows.len() / self.rows())
            .map(|row| row.chunks(4).map(rotation).collect())
            .collect()
    }

    /// The most that any joint's rotation differs from another clip's.
    pub fn most_degrees_from(&self, other: &Self) -> f64 {
        let (own, other) = (self.joint_rotations().concat(), other.joint_rotations().concat());
        assert_eq!(own.len(), other.len());
        largest(own.iter().zip(other).map(|(a, b)| a.angle_between(b).to_degrees()))
    }

    /// The world position of the root or a joint in each frame.
    pub fn path_of(&self, name: &str) -> Vec<DVec3> {
        let mut path: Vec<_> = self.column("root_pos").chunks(3).map(DVec3::from_slice).collect();
        if self.footer["root"] != name {
            let joints = self.list("joints");
            let joint = joints.iter().position(|joint| *joint == name).expect(name);
            let rows = self.column("gf_joint_pos");
            for (place, row) in path.iter_mut().zip(rows.chunks(3 * joints.len())) {
                *place += DVec3::from_slice(&row[3 * joint..]);
            }
        }
        path
    }
}
