//! Writes the clips in assets/, and the tutorial's character: `cargo run --example generate-assets`.

mod character;
mod motions;

fn main() -> std::io::Result<()> {
    let project = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    for (name, text) in motions::clips() {
        std::fs::write(project.join("assets").join(name), text)?;
    }
    // It has no motion, so among the clips it would fail `rotfeat extract assets/`.
    std::fs::write(project.join("docs/examples/mannequin.glb"), character::to_glb())
}
