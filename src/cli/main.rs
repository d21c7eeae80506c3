//! The `stepdb` command.

fn main() {}
