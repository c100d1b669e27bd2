//! The field ids and enum values of parquet.thrift that a frames file uses.
//!
//! Each module is one of its structs or enums.

pub(super) mod file_meta_data {
    pub const VERSION: u8 = 1;
    pub const SCHEMA: u8 = 2;
    pub const NUM_ROWS: u8 = 3;
    pub const ROW_GROUPS: u8 = 4;
    pub const KEY_VALUE_METADATA: u8 = 5;
    pub const CREATED_BY: u8 = 6;
}

pub(super) mod schema_element {
    pub const TYPE: u8 = 1;
    pub const REPETITION_TYPE: u8 = 3;
    pub const NAME: u8 = 4;
    pub const NUM_CHILDREN: u8 = 5;
    pub const CONVERTED_TYPE: u8 = 6;
    pub const LOGICAL_TYPE: u8 = 10;
}

pub(super) mod row_group {
    pub const COLUMNS: u8 = 1;
    pub const TOTAL_BYTE_SIZE: u8 = 2;
    pub const NUM_ROWS: u8 = 3;
    pub const FILE_OFFSET: u8 = 5;
    pub const TOTAL_COMPRESSED_SIZE: u8 = 6;
}

pub(super) mod column_chunk {
    pub const FILE_OFFSET: u8 = 2;
    pub const META_DATA: u8 = 3;
}

pub(super) mod column_meta_data {
    pub const TYPE: u8 = 1;
    pub const ENCODINGS: u8 = 2;
    pub const PATH_IN_SCHEMA: u8 = 3;
    pub const CODEC: u8 = 4;
    pub const NUM_VALUES: u8 = 5;
    pub const TOTAL_UNCOMPRESSED_SIZE: u8 = 6;
    pub const TOTAL_COMPRESSED_SIZE: u8 = 7;
    pub const DATA_PAGE_OFFSET: u8 = 9;
}

pub(super) mod key_value {
    pub const KEY: u8 = 1;
    pub const VALUE: u8 = 2;
}

pub(super) mod logical_type {
    pub const STRING: u8 = 1;
    pub const LIST: u8 = 3;
}

pub(super) mod converted_type {
    pub const UTF8: usize = 0;
    pub const LIST: usize = 3;
}

pub(super) mod physical_type {
    pub const INT32: usize = 1;
    pub const FLOAT: usize = 4;
    pub const DOUBLE: usize = 5;
    pub const BYTE_ARRAY: usize = 6;
}

pub(super) mod repetition {
    pub const REQUIRED: usize = 0;
    pub const OPTIONAL: usize = 1;
    pub const REPEATED: usize = 2;
}

pub(super) mod codec {
    pub const UNCOMPRESSED: usize = 0;
    pub const ZSTD: usize = 6;
}

pub(super) mod page_header {
    pub const TYPE: u8 = 1;
    pub const UNCOMPRESSED_PAGE_SIZE: u8 = 2;
    pub const COMPRESSED_PAGE_SIZE: u8 = 3;
    pub const DATA_PAGE_HEADER: u8 = 5;
}

pub(super) mod data_page_header {
    pub const NUM_VALUES: u8 = 1;
    pub const ENCODING: u8 = 2;
    pub const DEFINITION_LEVEL_ENCODING: u8 = 3;
    pub const REPETITION_LEVEL_ENCODING: u8 = 4;
}

pub(super) mod page_type {
    pub const DATA_PAGE: usize = 0;
}
