//! Writes the clips in assets/: `cargo run --example generate-assets`.

mod motions;

fn main() -> std::io::Result<()> {
    let assets = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
    motions::clips().iter().try_for_each(|(name, text)| std::fs::write(assets.join(name), text))
}
