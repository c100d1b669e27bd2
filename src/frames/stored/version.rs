use rotfeat_core::base::{Error, Result};

/// The version of datasets and plans that this program writes, and the latest that it reads.
pub const FORMAT: u32 = 1;

/// The program's own version.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Parses a plan or a footer, refusing a later format by name rather than by its first odd field.
pub fn parse_versioned<T: serde::de::DeserializeOwned>(
    json: &[u8],
    what: &str,
    remedy: &str,
) -> Result<T> {
    #[derive(serde::Deserialize)]
    struct Versioned {
        format: u64,
    }
    let damaged = |cause: String| Error::new(format!("this {what} is damaged ({cause}); {remedy}"));
    let Versioned { format } = serde_json::from_slice(json).map_err(|e| damaged(e.to_string()))?;
    match format {
        0 => Err(damaged("there is no format 0".into())),
        1 => serde_json::from_slice(json).map_err(|e| damaged(e.to_string())),
        later => Err(Error::new(format!(
            "this {what} has format {later}, but rotfeat {VERSION} reads up to format {FORMAT}; \
             upgrade rotfeat"
        ))),
    }
}
