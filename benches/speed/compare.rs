//! Comparing.

use anyhow::Result;

use crate::measure::Bench;

pub fn run(_: &Bench) -> Result<()> {
    Ok(())
}
