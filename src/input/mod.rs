//! Files to a case.
//!
//! Every table goes the same way: bytes, a sheet of text cells, a header and a notation, rows of
//! values. What those values may be is for [`crate::auction::case`] to say.

#[cfg(test)]
mod any_mix;
mod content;
mod decode;
mod delimited;
pub mod document;
mod folder;
mod header;
mod locate;
mod market_file;
mod notation;
mod number;
pub mod probe;
mod rows;
mod schema;
mod sheet;
pub mod starter;
mod table;
mod time;
mod topology;
mod unit;
mod words;
mod workbook;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use folder::read_file;
pub use schema::{SCHEMAS, Schema};
pub use topology::{eaeu_topology, read_topology};

use crate::auction::case::{Capacities, Case, Scope, Terms, Topology};
use crate::base::error::Error;
use crate::base::fault::Faults;
use crate::base::limits;
use crate::base::text::{Text, text};
use crate::folder::manifest::{Hashes, hashes};
use content::Content;
use folder::{Entry, Folder};
use locate::Locator;
use market_file::Market;
use rows::Reader;
use table::{Found, Table};

/// The files of one case: `market.toml`, the tables, and any topology file.
///
/// They are read by the same rules and limits, and have the same hashes, whether they lie in a
/// folder or are given as bytes. Nothing is read or checked until the case is asked for.
#[derive(Clone, Debug)]
pub struct CaseFiles(Folder);

impl CaseFiles {
    /// The files in a folder.
    pub fn folder(path: impl Into<PathBuf>) -> Self {
        Self(Folder::Disk(path.into()))
    }

    /// Files in memory, each under the name that it would have in the folder, such as `bids.csv`.
    ///
    /// A topology file goes under the path that `market.toml` gives for it. The disk is never read.
    pub fn from_bytes(
        files: impl IntoIterator<Item = (impl Into<String>, impl Into<Vec<u8>>)>,
    ) -> Self {
        let files = files.into_iter().map(|(name, bytes)| {
            (name.into().replace('\\', "/").into(), Content::from(bytes.into()))
        });
        Self(Folder::Memory(files.collect()))
    }

    pub(crate) fn load(&self) -> Result<Loaded, Error> {
        let mut findings = Findings::default();
        match self.inspect(&mut findings) {
            Some((case, sources)) if findings.faults.count() == 0 => {
                Ok(Loaded { case, sources, warnings: findings.warnings })
            }
            _ => Err(findings.faults.into()),
        }
    }

    /// Reads as much of a case as its faults allow. While there are any, it must not be cleared.
    pub(crate) fn inspect(&self, findings: &mut Findings) -> Option<(Case, Vec<Source>)> {
        let folder = &self.0;
        let (Market { terms, topology, stated, mut sources }, entries) =
            read_market(folder, &mut findings.faults)?;
        let found = Locator { folder, terms: &terms, stated, sources: &mut sources, findings }
            .find_all(&entries);
        Some((assemble(found, terms, topology, stated, findings), sources))
    }
}

/// A file that a case was read from.
#[derive(Clone, Debug)]
pub struct Source {
    /// Relative to the case's folder.
    pub name: String,
    /// The very bytes that were read, for the manifest's hash.
    pub bytes: Content,
}

/// A case with the files that it came from.
#[derive(Clone, Debug)]
pub struct Loaded {
    pub case: Case,
    pub sources: Vec<Source>,
    /// What was passed over or taken on trust. Rejected bids are not among them.
    pub warnings: Vec<Text>,
}

impl Loaded {
    /// The hashes of its files, for a manifest.
    pub fn hashes(&self) -> Hashes {
        hashes(self.sources.iter().map(|source| (&*source.name, &*source.bytes)))
    }
}

/// How one table was read.
#[derive(Clone, Debug)]
pub struct Account {
    pub table: &'static str,
    pub file: Arc<str>,
    pub phrases: Vec<Text>,
}

/// All that reading has to say.
#[derive(Debug, Default)]
pub struct Findings {
    pub faults: Faults,
    pub warnings: Vec<Text>,
    pub accounts: Vec<Account>,
}

impl Findings {
    const WARNINGS_KEPT: usize = 20;

    fn warn(&mut self, warning: Text) {
        match self.warnings.len() {
            ..Self::WARNINGS_KEPT => self.warnings.push(warning),
            Self::WARNINGS_KEPT => self
                .warnings
                .push(text!("further warnings are left out", "остальные предупреждения опущены")),
            _ => {}
        }
    }
}

/// Reads the case in a folder: `market.toml` and the tables, in any of their formats.
///
/// # Errors
///
/// [`Error::Input`] with every fault that makes the case unusable. A fault inside one bid only
/// rejects that bid.
pub fn read_case(folder: impl AsRef<Path>) -> Result<Case, Error> {
    Ok(load_case(folder.as_ref())?.case)
}

pub fn load_case(folder: &Path) -> Result<Loaded, Error> {
    CaseFiles::folder(folder).load()
}

/// Reads `market.toml` and its topology file, and no table.
pub fn load_market(folder: &Path) -> Result<(Terms, Topology, Vec<Source>), Error> {
    let mut faults = Faults::default();
    match read_market(&Folder::Disk(folder.into()), &mut faults) {
        Some((market, _)) if faults.count() == 0 => {
            Ok((market.terms, market.topology, market.sources))
        }
        _ => Err(faults.into()),
    }
}

fn read_market(folder: &Folder, faults: &mut Faults) -> Option<(Market, Vec<Entry>)> {
    let entries = faults.keep(folder::list(folder))?;
    let source = folder::market_file(folder, &entries)
        .and_then(|entry| folder.read(&entry.path, &entry.name, limits::TOML_MIB));
    let source = faults.keep(source)?;
    let open = |name: &str| folder.read(name.as_ref(), name, limits::TOML_MIB);
    Some((market_file::read(source, &open, faults)?, entries))
}

fn assemble(
    found: [Option<Found>; 4],
    terms: Terms,
    topology: Topology,
    stated: notation::Stated,
    findings: &mut Findings,
) -> Case {
    let scope = Scope { terms: &terms, topology: &topology };
    let [bids, capacity, tariffs, collateral] = open_tables(found, &terms, stated, findings);
    let book =
        bids.map(|table| Reader { table: &table, scope, findings }.bids()).unwrap_or_default();
    let capacities = capacity.map(|table| Reader { table: &table, scope, findings }.capacities());
    let tariffs = tariffs.map(|table| Reader { table: &table, scope, findings }.tariffs());
    let before = findings.faults.count();
    let collateral =
        collateral.map(|table| Reader { table: &table, scope, findings }.collateral(&book));
    Case {
        capacities: capacities
            .unwrap_or_else(|| Capacities::zero(topology.sections().len(), terms.hours)),
        tariffs: tariffs.unwrap_or_default(),
        collateral: collateral.filter(|_| findings.faults.count() == before).map(Arc::new),
        book: Arc::new(book),
        topology: Arc::new(topology),
        terms,
    }
}

/// All are opened before any is read, since one may settle another's decimal mark.
fn open_tables<'t>(
    found: [Option<Found>; 4],
    terms: &'t Terms,
    stated: notation::Stated,
    findings: &mut Findings,
) -> [Option<Table<'t>>; 4] {
    let mut schemas = SCHEMAS.into_iter();
    let tables = found.map(|found| {
        let schema = schemas.next()?;
        Table::open(found?, schema, terms, &mut findings.faults)
    });
    let evidence: Vec<_> = tables.iter().flatten().filter_map(Table::evidence).collect();
    tables.map(|table| {
        let mut table = table?;
        findings.faults.keep(table.settle(&evidence, stated))?;
        table.doubt().into_iter().for_each(|doubt| findings.warn(doubt));
        findings.accounts.push(Account {
            table: table.schema.name(),
            file: table.label.clone(),
            phrases: table.account(),
        });
        Some(table)
    })
}
