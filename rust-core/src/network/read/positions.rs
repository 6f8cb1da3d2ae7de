//! A table with one node and its place in each row.

use std::borrow::Cow;

use super::extent::Extent;
use super::fault::{Parsed, ensure, fault, quoted};
use super::heading::Role;
use super::link_set::LinkSet;
use super::number::{self, Marks};
use super::rows::Row;
use super::table::{self, Table};
use super::{MAX_NODES, globe, headerless};
use crate::network::Position;

const ID: Role = Role::new(
    "id",
    "node nodeid mote moteid nodeno nodenumber",
    "name nodename label hostname station site mac address",
);
const X: Role = Role::new("x", "posx xpos positionx xposition xcoord xcoordinate easting east", "");
const Y: Role =
    Role::new("y", "posy ypos positiony yposition ycoord ycoordinate northing north", "");
const Z: Role = Role::new(
    "z",
    "posz zpos positionz zposition zcoord zcoordinate altitude alt",
    "height elevation",
);
const LATITUDE: Role = Role::new("latitude", "lat", "");
const LONGITUDE: Role = Role::new("longitude", "lon lng long", "");

/// The nodes in the order of the file. Where they may serve only for drawing, `any_scale` will do.
pub(super) fn read(text: &str, any_scale: bool) -> Parsed<LinkSet> {
    table::check_length(text, MAX_NODES)?;
    let is_plane = |table: &Table| table.has(&X) && table.has(&Y);
    let has_axes =
        |table: &Table| is_plane(table) || (table.has(&LATITUDE) && table.has(&LONGITUDE));
    let table = Table::find(text, has_axes).map_or_else(|| without_header(text), Ok)?;
    let (set, unitless) = collect(&table, !is_plane(&table))?;
    ensure!(set.names.len() > 0, "has no nodes");
    let mut set = set.checked(text)?;
    let extent = Extent::of(set.positions.as_deref().unwrap_or_default());
    if unitless && extent.may_be_degrees() {
        ensure!(
            any_scale || !extent.is_surely_degrees(),
            set.names.line(0),
            "these look like degrees, for as metres all nodes lie within {extent}; \
             head the columns 'latitude' and 'longitude', or else 'x (m)' and 'y (m)'"
        );
        *set.guess.get_or_insert_with(|| "x and y".into()) += ", in metres and not degrees";
    }
    Ok(set)
}

fn without_header(text: &str) -> Parsed<Table<'_>> {
    let is_place = |cells: &[Cow<str>]| {
        let axes = cells.iter().skip(usize::from(cells.len() > 2)).take(2);
        axes.filter(|cell| number::is_number(cell)).count() == 2
    };
    let [x, y, latitude, longitude] = [X, Y, LATITUDE, LONGITUDE].map(|role| role.names());
    let names = format!("{x} and {y}, or {latitude} and {longitude}");
    let (mut table, start) = headerless::find(text, "id, x and y", &names, is_place)?;
    let (from, first) = (start + usize::from(starts_with_ids(&table, start)?), &table.header);
    let count = first.texts().skip(from).take_while(|cell| number::is_number(cell)).count();
    let clear = matches!(count, 2 | 3);
    ensure!(clear, first.line, "cannot tell which columns are x and y; add a header");
    let names = &["id", "x", "y", "z"][usize::from(from == 0)..=count];
    headerless::name_columns(&mut table, from.saturating_sub(1), names);
    Ok(table)
}

/// Tells `id x y` from `x y z`.
fn starts_with_ids(table: &Table, start: usize) -> Parsed<bool> {
    let (first, mut values, mut count, mut level) = (&table.header, Vec::new(), 0, true);
    // A faulty row is refused later, in its turn.
    _ = table.each_row(false, |row| {
        values.extend(number::small(row.cell(start)));
        count += 1;
        level &= row.cell(start + 2) == first.cell(start + 2);
        Ok(())
    });
    // A stray word among fractions is a damaged coordinate, and does not make ids of them.
    let fractions = 2 * values.len() > count && values.iter().any(|value| value.fract() != 0.0);
    if first.cells.len() - start == 2 || fractions {
        return Ok(false);
    } else if values.len() < count {
        return Ok(true);
    } else if start > 0 && !number::is_number(first.cell(0)) {
        // The index has the names.
        return Ok(false);
    }
    // Ids mostly count up. Where they do not, floats or one height for all speak for `x y z`.
    let (least, most) = values.iter().fold((f64::MAX, f64::MIN), |(a, b), &v| (a.min(v), b.max(v)));
    let count_up = least >= 0.0 && most - least < 3.0 * values.len() as f64;
    let three = !number::is_number(first.cell(start + 3));
    let open = three && !count_up && (!number::is_digits(first.cell(start)) || level);
    ensure!(!open, first.line, "the columns could be id, x and y, or x, y and z; add a header");
    Ok(true)
}

/// The nodes, and whether no unit is given, so that metres are only assumed.
fn collect(table: &Table, in_degrees: bool) -> Parsed<(LinkSet, bool)> {
    let [first, second] = if in_degrees { [&LATITUDE, &LONGITUDE] } else { [&X, &Y] };
    let mut axes = vec![table.required(first)?, table.required(second)?];
    axes.extend(table.column(&Z)?);
    // Without ids, nodes are numbered from zero.
    let ids = table.column(&ID)?.or((!axes.contains(&0)).then_some(0));
    let (mut marks, mut unitless) = (Marks::default(), !in_degrees);
    // A faulty row is refused below, in its turn.
    _ = table.each_row(false, |row| {
        for (axis, &column) in axes.iter().enumerate() {
            let (digits, unit) = number::split_unit(row.cell(column));
            marks.observe(digits);
            unitless &= axis == 2 || (unit.is_empty() && table.headings[column].unit.is_empty());
        }
        Ok(())
    });
    let mut set = LinkSet { guess: table.guess.clone(), ..LinkSet::default() };
    let mut points = Vec::new();
    table.each_row(false, |row| {
        let id = ids.map_or(points.len().to_string(), |at| row.cell(at).to_owned());
        let sums_up = ["total", "sum", "average"].iter().any(|word| id.eq_ignore_ascii_case(word));
        ensure!(!sums_up, "{} looks like a summary, not a node", row.shown());
        let point = point(table, row, &axes, in_degrees, marks)?;
        let node = set.names.add(&id, row.line)?;
        const ADVICE: &str = "; a mobility trace is not read, so give each node one place";
        match points.get(node as usize) {
            Some(&first) if first != point => return Err(set.names.listed_twice(node, ADVICE)),
            Some(_) => {}
            None => points.push(point),
        }
        Ok(())
    })?;
    let flat = || points.iter().map(|&[x, y, z]| Position::new(x, y).at_height(z)).collect();
    set.positions = Some(if in_degrees { globe::to_metres(&points) } else { flat() });
    Ok((set, unitless))
}

fn point(
    table: &Table,
    row: &Row,
    axes: &[usize],
    in_degrees: bool,
    marks: Marks,
) -> Parsed<[f64; 3]> {
    let mut point = [0.0; 3];
    for (axis, &column) in axes.iter().enumerate() {
        let (cell, unit) = (row.cell(column), &table.headings[column].unit);
        point[axis] = match axis {
            2 if cell.is_empty() => 0.0,
            _ if cell.is_empty() => return Err(fault!("{} lacks a coordinate", row.shown())),
            0 | 1 if in_degrees => degrees(cell, [["N", "S"], ["E", "W"]][axis])?,
            _ => metres(cell, unit, |digits| marks.read(digits, table.body.separator == ';'))?,
        };
    }
    let is_valid = !in_degrees || globe::is_valid(&point);
    ensure!(is_valid, "latitude {}, longitude {} is not on the globe", point[0], point[1]);
    Ok(point)
}

fn degrees(cell: &str, [positive, negative]: [&str; 2]) -> Parsed<f64> {
    let (digits, unit) = number::split_unit(cell);
    match (number::small(digits), unit.trim_start_matches(['°', ' '])) {
        (Some(value), side) if side.is_empty() || side == positive => Ok(value),
        (Some(value), side) if side == negative && value >= 0.0 => Ok(-value),
        _ => Err(fault!("{} is not in decimal degrees", quoted(cell))),
    }
}

fn metres(cell: &str, column_unit: &str, read: impl Fn(&str) -> Parsed<f64>) -> Parsed<f64> {
    // Further than any radio reaches, and small enough to square.
    const MOST: f64 = 1e12;
    ensure!(number::is_number(cell), "the coordinate {} is not a number", quoted(cell));
    let (digits, unit) = number::split_unit(cell);
    let unit = [unit, column_unit].into_iter().find(|unit| !unit.is_empty()).unwrap_or("m");
    let scale = number::metres_in(unit)
        .ok_or_else(|| fault!("the unit {} is not one of m, km, cm, mm, ft", quoted(unit)))?;
    let metres = read(digits)? * scale;
    ensure!(metres.abs() <= MOST, "the coordinate {} is beyond {MOST:e} m", quoted(cell));
    Ok(metres)
}
