//! `crossclear completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Console, Exit};
use crate::base::error::Error;

/// Print the script that completes commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear completions bash > crossclear.bash")]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: &Args, console: &Console) -> Result<Exit, Error> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "crossclear", &mut script);
    console.document(&String::from_utf8_lossy(&script));
    Ok(Exit::Done)
}
