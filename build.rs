//! The schemas are embedded by a macro, so Cargo cannot tell by itself when one is added or removed.

fn main() {
    println!("cargo::rerun-if-changed=schemas");
}
