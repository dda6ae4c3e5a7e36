//! `crossclear completions`.

use super::{Console, Exit};
use crate::error::Error;

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: &Args, _: &Console) -> Result<Exit, Error> {
    Ok(Exit::Failed)
}
