//! The solution files of outside solvers. Each also gives the seconds that its solver states.

use rust_decimal::Decimal;
use serde::Deserialize;

use crate::base::fault::excerpt;
use crate::base::text::{Text, text};
use crate::base::units::VolumeStep;
use crate::lab::benchmark::exported::Reply;
use crate::solver::plugin::Answer;

/// Lines of a name and a number. Others are passed over, so that the files of SCIP, CBC and HiGHS
/// read as they are.
pub fn of_milp(text: &str, columns: usize) -> Result<(Reply, Option<f64>), Text> {
    let mut values = vec![None; columns];
    let (mut reply, mut seconds, mut is_solution) = (Reply::default(), None, false);
    for (line, words) in (1..).zip(text.lines()) {
        let whole_line = words.to_lowercase();
        // CBC puts a column's number before its name.
        let mut words =
            whole_line.split_whitespace().skip_while(|word| word.parse::<u64>().is_ok());
        let (name, value) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        let number = || {
            value.parse::<f64>().ok().filter(|number| number.is_finite()).ok_or_else(|| {
                let (name, value) = (excerpt(name), excerpt(value));
                text!(
                    "line {line} of its solution gives {name} as \"{value}\", which is no number",
                    "в строке {line} его решения для {name} указано «{value}», а это не число"
                )
            })
        };
        match (name, name.strip_prefix('x').and_then(|index| index.parse::<usize>().ok())) {
            (_, Some(column)) => {
                let place = values.get_mut(column).ok_or_else(|| {
                    text!(
                        "line {line} of its solution names x{column}, which the model lacks",
                        "в строке {line} его решения указана переменная x{column}, которой нет в модели"
                    )
                })?;
                // HiGHS lists the duals after the values, under the same names.
                *place = place.or(Some(number()?));
            }
            // One file maximises welfare and the other minimises its negative.
            ("bound", _) => reply.bound = Some(number()?.abs()),
            ("nodes", _) => reply.nodes = number()? as u64,
            ("seconds", _) => seconds = Some(number()?),
            ("infeasible" | "integer" | "status" | "solution", _)
                if whole_line.split_whitespace().any(|word| word == "infeasible") =>
            {
                return Err(text!(
                    "it calls the model infeasible, though to trade nothing is always allowed",
                    "он счёл задачу недопустимой, хотя нулевые объёмы допустимы всегда"
                ));
            }
            // CBC then lists whatever its last relaxation held.
            ("stopped", _)
                if ["no integer", "iterations"].iter().any(|why| whole_line.contains(why)) =>
            {
                return Ok((Reply::default(), None));
            }
            ("optimal", _) => reply.is_optimal = true,
            ("status", _) => reply.is_optimal = value == "optimal",
            ("solution", _) if value == "status:" => {
                reply.is_optimal = words.next() == Some("optimal")
            }
            ("model" | "stopped", _) => {}
            _ => continue,
        }
        is_solution = true;
    }
    if !is_solution {
        return Err(text!(
            "its solution has no status and names no column of the model",
            "в его решении нет ни статуса, ни переменных модели"
        ));
    }
    reply.values = values.into_iter().map(Option::unwrap_or_default).collect();
    Ok((reply, seconds))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Plain {
    volumes: Vec<i64>,
    #[serde(default)]
    optimal_criteria: usize,
    bound: Option<Decimal>,
    #[serde(default)]
    nodes: u64,
    seconds: Option<f64>,
}

pub fn of_json(text: &str, step: VolumeStep) -> Result<(Answer, Option<f64>), Text> {
    let plain: Plain = serde_json::from_str(text).map_err(|error| {
        text!("its solution cannot be read: {error}", "его решение не читается: {error}")
    })?;
    let answer = Answer::new(plain.volumes).optimal(plain.optimal_criteria).nodes(plain.nodes);
    let units = plain.bound.and_then(|bound| bound.checked_div(step.currency(1).to_decimal()?));
    let bound = units.and_then(|units| i128::try_from(units.ceil()).ok());
    Ok((Answer { bound, ..answer }, plain.seconds))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solvers_own_files_are_read() {
        let files = [
            "status optimal\nx2 1.5\nx0 30\n",
            "solution status: optimal solution found\nobjective value: -9\nx0 30 \t(obj:4)\nx2 1.5 \t(obj:0)\n",
            "Optimal - objective value -9\n  0 x0 30 4\n  2 x2 1.5 0\n",
            "Model status\nOptimal\n\n# Columns 3\nx0 30\nx1 0\nx2 1.5\n# Rows 1\nvolume0_x2 7\n# Columns 3\nx0 4\n",
        ];
        for file in files {
            let due = Reply { values: vec![30.0, 0.0, 1.5], is_optimal: true, ..Reply::default() };
            assert_eq!(of_milp(file, 3), Ok((due, None)), "{file}");
        }
        let (stopped, seconds) =
            of_milp("status not optimal\nbound -12.5\nseconds 2\n", 1).unwrap();
        assert_eq!((stopped.is_optimal, stopped.bound, seconds), (false, Some(12.5), Some(2.0)));
        let unfinished = "Stopped on time (no integer solution - continuous used)\n 0 x0 0.5 4\n";
        assert_eq!(of_milp(unfinished, 1), Ok((Reply::default(), None)));
        let infeasible = ["solution status: infeasible", "Infeasible - objective value 0\n0 x0 1"];
        for file in ["", "hello", "x0 nan", "x0", "x3 1"].into_iter().chain(infeasible) {
            assert!(of_milp(file, 3).is_err(), "{file}");
        }
    }
}
