//! A table with one node and its place in each row.

use super::MAX_NODES;
use super::fault::{Fault, Parsed, quoted};
use super::globe::{self, Fix};
use super::names::Names;
use super::number::{self, Marks};
use super::rows::{Row, Separator};
use super::table::{self, Role, Table};
use crate::network::Position;

const ID: Role = Role {
    name: "id",
    usual: "node nodeid mote moteid nodeno nodenumber",
    vague: "name nodename label hostname station site mac address",
};
const X: Role = Role {
    name: "x",
    usual: "posx xpos positionx xposition xcoord xcoordinate easting east",
    vague: "",
};
const Y: Role = Role {
    name: "y",
    usual: "posy ypos positiony yposition ycoord ycoordinate northing north",
    vague: "",
};
const Z: Role = Role {
    name: "z",
    usual: "posz zpos positionz zposition zcoord zcoordinate altitude alt",
    vague: "height elevation",
};
const LATITUDE: Role = Role { name: "latitude", usual: "lat", vague: "" };
const LONGITUDE: Role = Role { name: "longitude", usual: "lon lng long", vague: "" };

/// Nodes in the order of the file.
pub(super) struct Places {
    pub names: Names,
    pub positions: Vec<Position>,
}

/// Where a row keeps what.
struct Columns {
    /// Without one, nodes are numbered from zero.
    id: Option<usize>,
    /// Each coordinate's column and the unit in its heading: x, y or latitude, longitude, and height.
    coordinates: Vec<(usize, String)>,
    degrees: bool,
    semicolons: bool,
}

pub(super) fn read(text: &str) -> Parsed<Places> {
    table::check_length(text, MAX_NODES)?;
    let has_axes = |table: &Table| {
        (table.has(&X) && table.has(&Y)) || (table.has(&LATITUDE) && table.has(&LONGITUDE))
    };
    let places = match Table::find(text, has_axes) {
        Some(table) => collect(table.rows(), &named_columns(&table)?)?,
        None => without_header(text)?,
    };
    if places.positions.is_empty() {
        return Err(Fault::new("has no nodes"));
    }
    places.names.check_in_table(text)?;
    Ok(places)
}

fn named_columns(table: &Table) -> Parsed<Columns> {
    let degrees = !(table.has(&X) && table.has(&Y));
    let [first, second] = if degrees { [&LATITUDE, &LONGITUDE] } else { [&X, &Y] };
    let mut axes = vec![table.required(first)?, table.required(second)?];
    axes.extend(table.column(&Z)?);
    Ok(Columns {
        id: table.column(&ID)?.or((!axes.contains(&0)).then_some(0)),
        coordinates: axes.into_iter().map(|at| (at, table.headings[at].unit.clone())).collect(),
        degrees,
        semicolons: table.separator() == Separator::Char(';'),
    })
}

fn without_header(text: &str) -> Parsed<Places> {
    let is_place = |row: &Row| match row.cells.len() {
        0 | 1 => false,
        2 => row.texts().all(number::is_number),
        _ => row.texts().skip(1).take(2).all(number::is_number),
    };
    let rows = table::headerless(text, "id, x and y", is_place)?;
    let first = rows.clone().next().ok_or_else(|| Fault::new("has no nodes"))??;
    let numbers = first.texts().skip(1).take_while(|cell| number::is_number(cell)).count();
    let (id, axes) = match (first.cells.len(), numbers) {
        (2, _) => (None, 0..2),
        (_, 2 | 3) => (Some(0), 1..numbers + 1),
        _ => return Err(first.fault("cannot tell which columns are x and y; add a header")),
    };
    let coordinates = axes.map(|at| (at, String::new())).collect();
    let semicolons = Separator::guess(text) == Separator::Char(';');
    collect(rows, &Columns { id, coordinates, degrees: false, semicolons })
}

fn collect<'a>(
    rows: impl Iterator<Item = Parsed<Row<'a>>> + Clone,
    columns: &Columns,
) -> Parsed<Places> {
    let mut marks = Marks::default();
    for row in rows.clone().map_while(Result::ok) {
        for (column, _) in &columns.coordinates {
            marks.observe(number::split_unit(row.cell(*column)).0);
        }
    }
    let mut names = Names::default();
    let mut points = Vec::new();
    for row in rows {
        let row = row?;
        let id = columns.id.map_or(points.len().to_string(), |at| row.cell(at).to_owned());
        if ["total", "sum", "average"].iter().any(|word| id.eq_ignore_ascii_case(word)) {
            return Err(row.fault(format!("{} looks like a summary, not a node", row.shown())));
        }
        let point = point(&row, columns, marks).map_err(|cause| row.fault(cause))?;
        match names.get(&id) {
            Some(node) if points[node as usize] == point => {}
            Some(node) => return Err(names.listed_twice(node, row.line)),
            None => {
                names.add(&id, row.line)?;
                points.push(point);
            }
        }
    }
    let positions = if columns.degrees {
        globe::to_metres(&points.into_iter().map(fix).collect::<Vec<_>>())
    } else {
        points.into_iter().map(|[x, y, z]| Position::new(x, y).at_height(z)).collect()
    };
    Ok(Places { names, positions })
}

fn fix([latitude, longitude, altitude]: [f64; 3]) -> Fix {
    Fix { latitude, longitude, altitude }
}

fn point(row: &Row, columns: &Columns, marks: Marks) -> Result<[f64; 3], String> {
    let mut point = [0.0; 3];
    for (axis, (column, column_unit)) in columns.coordinates.iter().enumerate() {
        let cell = row.cell(*column);
        point[axis] = match axis {
            2 if cell.is_empty() => 0.0,
            _ if cell.is_empty() => return Err(format!("{} lacks a coordinate", row.shown())),
            0 | 1 if columns.degrees => degrees(cell, [["N", "S"], ["E", "W"]][axis])?,
            _ => metres(cell, column_unit, |digits| marks.read(digits, columns.semicolons))?,
        };
    }
    if columns.degrees && !fix(point).is_valid() {
        return Err(format!("latitude {}, longitude {} is not on the globe", point[0], point[1]));
    }
    Ok(point)
}

fn degrees(cell: &str, [positive, negative]: [&str; 2]) -> Result<f64, String> {
    let (digits, unit) = number::split_unit(cell);
    match (number::small(digits), unit.trim_start_matches(['°', ' '])) {
        (Some(value), side) if side.is_empty() || side == positive => Ok(value),
        (Some(value), side) if side == negative && value >= 0.0 => Ok(-value),
        _ => Err(format!("{} is not in decimal degrees", quoted(cell))),
    }
}

fn metres(
    cell: &str,
    column_unit: &str,
    read: impl Fn(&str) -> Result<f64, String>,
) -> Result<f64, String> {
    // Further than any radio reaches, and small enough to square.
    const MAX_METRES: f64 = 1e12;
    let (digits, unit) = number::split_unit(cell);
    if !number::is_number(cell) {
        return Err(format!("the coordinate {} is not a number", quoted(cell)));
    }
    let unit = [unit, column_unit].into_iter().find(|unit| !unit.is_empty()).unwrap_or("m");
    let scale = number::metres_in(unit)
        .ok_or_else(|| format!("the unit {} is not one of m, km, cm, mm, ft", quoted(unit)))?;
    match read(digits)? * scale {
        metres if metres.abs() <= MAX_METRES => Ok(metres),
        _ => Err(format!("the coordinate {} is beyond {MAX_METRES:e} m", quoted(cell))),
    }
}
