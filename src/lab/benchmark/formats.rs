//! A model as MPS and as LP, in exact decimals.

use std::fmt::Write;

use crate::base::units::{Exact, VolumeStep};
use crate::solver::milp::model::Model;
use crate::solver::milp::program::{Domain, Row, Variable, Wholeness};

const TERMS_ON_A_LINE: usize = 4;
const ONE: Exact = Exact::new(1, 0);
const ZERO: Exact = Exact::new(0, 0);

/// A model in a file's units: continuous columns are MWh, whole ones are steps, and the objective
/// is welfare in currency.
pub struct Listing {
    pub columns: Vec<ListedColumn>,
    rows: Vec<ListedRow>,
}

pub struct ListedColumn {
    pub name: String,
    pub domain: Domain,
    upper: Exact,
    welfare: Exact,
}

struct ListedRow {
    name: String,
    terms: Vec<(usize, Exact)>,
    is_equation: bool,
    limit: Exact,
}

impl Listing {
    pub fn new(
        model: &Model,
        wholeness: Wholeness,
        name: impl Fn(usize, Variable) -> String,
    ) -> Self {
        let (problem, step) = (model.problem, model.problem.step);
        let columns = model.program.columns.iter().enumerate().map(|(index, column)| {
            let domain = column.domain(|variable| wholeness.covers(variable));
            let price = model.model_bids.get(index).map_or(0, |&index| {
                let model_bid = &problem.model_bids[index];
                i128::from(problem.bid_of(model_bid).side.sign() * model_bid.price)
            });
            let (upper, welfare) = match domain {
                Domain::Continuous => (step.scaled(column.upper.into()), Exact::new(price, 2)),
                _ => (Exact::new(column.upper.into(), 0), step.currency(price)),
            };
            ListedColumn { name: name(index, column.variable), domain, upper, welfare }
        });
        let mut listing = Self { columns: columns.collect(), rows: Vec::new() };
        let rows = model.program.rows.iter().enumerate();
        listing.rows = rows.map(|(index, row)| listing.row(index, row, step)).collect();
        if listing.rows.is_empty() {
            listing.add_placeholder();
        }
        listing
    }

    /// A row is named after its last column. It is in MWh, unless it holds whole steps: then it
    /// is scaled up until their coefficients are whole, so that no tolerance swallows a step.
    fn row(&self, index: usize, row: &Row, step: VolumeStep) -> ListedRow {
        let domains = || row.terms.iter().map(|&(column, _)| self.columns[column].domain);
        let (size, decimals) = (step.scaled(1).mantissa(), step.scaled(1).scale());
        let (step, mwh) = if domains().all(|domain| domain != Domain::Continuous) {
            (ONE, ONE)
        } else if domains().any(|domain| domain == Domain::Whole) {
            (Exact::new(size, 0), Exact::new(10_i128.pow(decimals), 0))
        } else {
            (step.scaled(1), ONE)
        };
        let times = |unit: Exact, factor: i128| Exact::new(unit.mantissa() * factor, unit.scale());
        let terms = row.terms.iter().zip(domains()).map(|(&(column, factor), domain)| {
            (column, times(if domain == Domain::Continuous { mwh } else { step }, factor.into()))
        });
        let subject = row.terms.last().map_or("", |&(column, _)| &self.columns[column].name);
        ListedRow {
            name: format!("{}{index}_{subject}", row.rule),
            terms: terms.collect(),
            is_equation: row.is_equation,
            limit: times(step, row.limit),
        }
    }

    /// Some programs refuse an empty model, which is what an hour with no possible trade has.
    fn add_placeholder(&mut self) {
        let (name, domain) = ("no_trade".to_owned(), Domain::Continuous);
        self.columns.push(ListedColumn { name, domain, upper: ONE, welfare: ZERO });
        let (name, terms) = ("nothing".to_owned(), vec![(0, ONE)]);
        self.rows.push(ListedRow { name, terms, is_equation: true, limit: ZERO });
    }

    /// Whether these values keep every bound and row, far more loosely than any solver would.
    pub fn roughly_allows(&self, values: &[f64]) -> bool {
        let slack = |size: f64| 1e-4 * (1.0 + size.abs());
        let within_bounds = self.columns.iter().zip(values).all(|(column, value)| {
            let upper = float(column.upper);
            (-slack(upper)..=upper + slack(upper)).contains(value)
        });
        within_bounds
            && self.rows.iter().all(|row| {
                let terms = row.terms.iter().map(|&(column, factor)| {
                    (float(factor), values.get(column).copied().unwrap_or_default())
                });
                let size = terms.clone().map(|(factor, value)| factor.abs() * (1.0 + value.abs()));
                let excess =
                    terms.map(|(factor, value)| factor * value).sum::<f64>() - float(row.limit);
                (if row.is_equation { excess.abs() } else { excess }) <= slack(size.sum())
            })
    }

    /// Free MPS. It minimises the negative of welfare, since CBC ignores the objective sense.
    pub fn mps(&self) -> String {
        let mut entries = vec![Vec::new(); self.columns.len()];
        let mut out =
            String::from("* The least objective is the negative of the greatest welfare.\n");
        out += "NAME hour FREE\nROWS\n N minus_welfare\n";
        for row in &self.rows {
            let _ = writeln!(out, " {} {}", if row.is_equation { 'E' } else { 'L' }, row.name);
            for &(column, factor) in &row.terms {
                entries[column].push((&row.name, factor));
            }
        }
        out += "COLUMNS\n";
        for (ListedColumn { name, domain, welfare, .. }, entries) in
            self.columns.iter().zip(entries)
        {
            let is_integer = *domain != Domain::Continuous;
            out += if is_integer { " MARKER 'MARKER' 'INTORG'\n" } else { "" };
            let cost = Exact::new(-welfare.mantissa(), welfare.scale());
            let _ = writeln!(out, " {name} minus_welfare {cost}");
            for (row, factor) in entries {
                let _ = writeln!(out, " {name} {row} {factor}");
            }
            out += if is_integer { " MARKER 'MARKER' 'INTEND'\n" } else { "" };
        }
        out += "RHS\n";
        for row in self.rows.iter().filter(|row| row.limit.mantissa() != 0) {
            let _ = writeln!(out, " RHS {} {}", row.name, row.limit);
        }
        out += "BOUNDS\n";
        for column in &self.columns {
            let _ = writeln!(out, " UP BOUND {} {}", column.name, column.upper);
        }
        out + "ENDATA\n"
    }

    /// The CPLEX LP format.
    pub fn lp(&self) -> String {
        let mut out = String::from("Maximize\n welfare:");
        self.sum(&mut out, self.columns.iter().map(|column| column.welfare).enumerate());
        out += "\nSubject To\n";
        for row in &self.rows {
            let _ = write!(out, " {}:", row.name);
            self.sum(&mut out, row.terms.iter().copied());
            let _ = writeln!(out, " {} {}", if row.is_equation { "=" } else { "<=" }, row.limit);
        }
        out += "Bounds\n";
        for column in &self.columns {
            let _ = writeln!(out, " 0 <= {} <= {}", column.name, column.upper);
        }
        let integers = self.columns.iter().filter(|column| column.domain != Domain::Continuous);
        for (index, column) in integers.enumerate() {
            let _ = writeln!(out, "{} {}", if index == 0 { "Generals\n" } else { "" }, column.name);
        }
        out + "End\n"
    }

    fn sum(&self, out: &mut String, terms: impl Iterator<Item = (usize, Exact)>) {
        for (index, (column, factor)) in terms.enumerate() {
            *out += if index > 0 && index % TERMS_ON_A_LINE == 0 { "\n  " } else { "" };
            let sign = if factor.mantissa() < 0 { '-' } else { '+' };
            let size = Exact::new(factor.mantissa().abs(), factor.scale());
            let _ = write!(out, " {sign} {size} {}", self.columns[column].name);
        }
    }
}

pub fn float(number: Exact) -> f64 {
    number.mantissa() as f64 / 10_f64.powi(number.scale().cast_signed())
}
