//! `crossclear man`.

use std::io;

use clap::{Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

use super::{Cli, Console, Exit};
use crate::base::error::Error;

/// Print the manual page, with every command in it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  crossclear man > crossclear.1")]
pub struct Args {}

pub fn run(_: &Args, console: &Console) -> Result<Exit, Error> {
    let page = manual(&Cli::command()).map_err(Error::io("crossclear.1".as_ref()))?;
    console.document(&String::from_utf8_lossy(&page));
    Ok(Exit::Done)
}

fn manual(root: &Command) -> io::Result<Vec<u8>> {
    let man = Man::new(root.clone());
    let mut page = Vec::new();
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    examples(root).to_writer(&mut page)?;
    man.render_options_section(&mut page)?;
    for command in root.get_subcommands() {
        write_command(command, &mut page)?;
    }
    Ok(page)
}

/// One command as a section, with the headings of a page of its own one level down.
fn write_command(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = format!("crossclear {}", command.get_name());
    let man = Man::new(command.clone().bin_name(&name));
    let mut body = Vec::new();
    man.render_description_section(&mut body)?;
    examples(command).to_writer(&mut body)?;
    man.render_synopsis_section(&mut body)?;
    man.render_options_section(&mut body)?;
    Roff::new().control("SH", [name.to_uppercase().as_str()]).to_writer(page)?;
    page.extend(String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ").bytes());
    Ok(())
}

/// The end of a command's help, with its lines kept as they are.
fn examples(command: &Command) -> Roff {
    let text = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let mut roff = Roff::new();
    roff.control("PP", []).control("nf", []).text([roman(text)]).control("fi", []);
    roff
}
