//! Numbers as people write them: decimal commas, grouped digits, percentages and units.

use super::fault::{Parsed, ensure, fault, quoted};

pub(super) fn is_percent(word: &str) -> bool {
    matches!(word, "%" | "percent" | "percentage" | "pct")
}

pub(super) fn metres_in(unit: &str) -> Option<f64> {
    match unit {
        "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "km" => Some(1000.0),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        "ft" | "feet" => Some(0.3048),
        _ => None,
    }
}

pub(super) fn is_unit(word: &str) -> bool {
    is_percent(word)
        || matches!(word, "°" | "deg" | "degree" | "degrees")
        || metres_in(word).is_some()
}

/// Splits `12.5 km` into the number and the unit, which may be empty.
pub(super) fn split_unit(cell: &str) -> (&str, &str) {
    let digits = cell.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '%' | '°' | ' '));
    (digits.trim_end(), cell[digits.len()..].trim())
}

/// The number in `digits`, whose decimal mark is `mark`. Other marks must group it in thousands.
fn with_mark(digits: &str, mark: char) -> Option<f64> {
    let parse = |plain: &str| plain.parse().ok().filter(|value: &f64| value.is_finite());
    if mark == '.' && digits.bytes().all(|byte| b"0123456789.+-eE".contains(&byte)) {
        return parse(digits);
    }
    let digits = digits.replace('\u{2212}', "-");
    let (whole, fraction) = digits.split_once(mark).unwrap_or((&digits, ""));
    let groups: Vec<_> =
        whole.split(|c: char| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace()).collect();
    let (first, rest) = (groups[0].trim_start_matches(['-', '+']), &groups[1..]);
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    if rest.iter().any(|group| !leads || group.len() != 3) {
        return None;
    }
    let point = if digits.contains(mark) { "." } else { "" };
    parse(&format!("{}{point}{fraction}", groups.concat()))
}

/// A number too small to have thousands, so that a comma is its decimal mark.
pub(super) fn small(digits: &str) -> Option<f64> {
    with_mark(digits, if digits.contains(',') { ',' } else { '.' })
}

/// Whether the cell is a number under some convention, with or without a unit.
pub(super) fn is_number(cell: &str) -> bool {
    let (digits, unit) = split_unit(cell);
    (unit.is_empty() || is_unit(unit)) && ['.', ','].iter().any(|&m| with_mark(digits, m).is_some())
}

pub(super) fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// A delivery probability; a percentage if the cell or its column says so.
pub(super) fn probability(cell: &str, percent_column: bool) -> Parsed<f64> {
    ensure!(!cell.is_empty(), "the delivery probability is missing");
    let wrong = |cause: &str| fault!("the delivery probability {} is not {cause}", quoted(cell));
    let (digits, unit) = split_unit(cell);
    let value = small(digits).filter(|_| unit.is_empty() || unit == "%");
    let mut value = value.ok_or_else(|| wrong("a number"))?;
    let percent = percent_column || unit == "%";
    if percent {
        // Moving the point keeps 64.1% the very number that 0.641 is; dividing does not.
        value = format!("{value}e-2").parse().unwrap_or(f64::NAN);
    }
    match value {
        0.0..=1.0 => Ok(value),
        _ if percent => Err(wrong("between 0% and 100%")),
        1.0..=100.0 => {
            Err(wrong("between 0 and 1; if it is a percentage, put % after it or in the header"))
        }
        _ => Err(wrong("between 0 and 1")),
    }
}

/// Whether the cell is a probability strictly between 0 and 1, which an id hardly ever is.
pub(super) fn is_fraction(cell: &str) -> bool {
    probability(cell, false).is_ok_and(|value| value > 0.0 && value < 1.0)
}

/// What a file's plain cases say about `1,234` and `1.234`, which can each be read in two ways.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    pub fn observe(&mut self, digits: &str) {
        if digits.contains(['.', ',']) {
            match (with_mark(digits, '.'), with_mark(digits, ',')) {
                (Some(_), None) => self.point = true,
                (None, Some(_)) => self.comma = true,
                _ => {}
            }
        }
    }

    /// Semicolons between cells are the sign of a locale with decimal commas.
    pub fn read(self, digits: &str, semicolons: bool) -> Parsed<f64> {
        let with_point = with_mark(digits, '.');
        if let (Some(value), false) = (with_point, self.comma || digits.contains(',')) {
            return Ok(value);
        }
        match (with_point, with_mark(digits, ',')) {
            (None, None) => Err(fault!("{} is not a number", quoted(digits))),
            (Some(value), None) | (None, Some(value)) => Ok(value),
            (Some(point), Some(comma)) => match (self.point, self.comma) {
                _ if point == comma => Ok(point),
                (true, false) => Ok(point),
                (false, true) => Ok(comma),
                (false, false) if semicolons => Ok(comma),
                _ => Err(fault!("{} could be {point} or {comma}; write which", quoted(digits))),
            },
        }
    }
}
