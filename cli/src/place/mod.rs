//! `anypath place`: where candidates should stand.

mod plot;
mod print;
mod report;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use anypath::analysis::{self, GridTarget, Placement, Spacing};
use anypath::radio::{Propagation, Shadowing};
use clap::ValueHint;

use self::report::{Bounds, Grid, Line, Method, Placed, Report};
use crate::network_args::RadioArgs;
use crate::output::sheet::{self, Format};
use crate::output::{file, progress};

#[derive(clap::Args)]
#[command(after_help = "Example:
  anypath place --candidates 3 --distance 500 --method quarter --out line.csv")]
pub struct Args {
    /// The number of candidates for each node
    #[arg(long, value_name = "K", default_value_t = 3)]
    candidates: usize,
    /// Place nodes between a source and a destination this far apart
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    distance: Option<f64>,
    /// How to place them; a list compares several
    #[arg(long, value_enum, value_delimiter = ',', default_value = "quasi-optimal")]
    #[arg(requires = "distance")]
    method: Vec<Method>,
    /// The places that the finite method tries divide the distance into this many steps
    #[arg(long, value_name = "N", default_value_t = 1000, requires = "distance")]
    steps: usize,
    /// Write the placed nodes as a file that --positions reads
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, requires = "distance")]
    out: Option<PathBuf>,
    /// Give the progress of one transmission on a grid with this many nodes along a side
    #[arg(long, value_name = "N", requires = "spacing", conflicts_with = "distance")]
    grid: Option<usize>,
    /// The distance between the grid's neighbours; a list compares several
    #[arg(long, value_name = "METRES", value_delimiter = ',', requires = "grid")]
    spacing: Vec<f64>,
    /// A table for people, or JSON or CSV for programs
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Draw the distances on the radio's curve, and the placed nodes or the grid's progress
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    radio: RadioArgs,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(args.out.is_none() || args.method.len() == 1, "--out takes a single --method");
    args.plot.as_deref().map(crate::output::plot::check_name).transpose()?;
    ensure!(args.plot.is_none() || args.plot != args.out, "--plot and --out name the same file");
    let radio = args.radio.spec.radio()?;
    let ideal = analysis::max_progress(&radio, args.candidates)?;
    let report = Report {
        candidates: args.candidates,
        deliveries: ideal.distances.iter().map(|&metres| radio.delivery(metres)).collect(),
        distances: ideal.distances,
        progress: ideal.progress,
        line: args.distance.map(|distance| line(args, &radio, distance)).transpose()?,
        grids: args.grid.map_or(Ok(Vec::new()), |side| grids(args, &radio, side))?,
    };
    if let (Some(path), Some(line)) = (&args.out, &report.line) {
        file::write_atomically(path, print::positions(&line.placements[0])?)?;
    }
    if let Some(path) = &args.plot {
        file::write_atomically(path, plot::draw(&report, &radio)?)?;
    }
    sheet::print(|out| print::report(out, args.format, &report))
}

fn line(args: &Args, radio: &Shadowing, distance: f64) -> Result<Line> {
    let analysis::Bounds { transmissions, unlimited, gain, .. } =
        analysis::bounds(radio, args.candidates, distance)?;
    let placed = |&method: &Method| {
        let spaced = |spacing| analysis::place(radio, args.candidates, distance, spacing);
        let Placement { mean, variance, distances, positions, .. } =
            progress::while_busy(&method.name(), || match method {
                Method::QuasiOptimal => spaced(Spacing::QuasiOptimal),
                Method::Half => spaced(Spacing::Half),
                Method::Quarter => spaced(Spacing::Quarter),
                Method::Finite => {
                    analysis::finite_optimum(radio, args.candidates, distance, args.steps)
                }
            })?;
        let positions = positions.iter().map(|position| position.x).collect();
        Ok(Placed { method, mean, variance, distances, positions })
    };
    let placements = args.method.iter().map(placed).collect::<Result<_>>()?;
    Ok(Line { distance, bounds: Bounds { transmissions, unlimited, gain }, placements })
}

fn grids(args: &Args, radio: &Shadowing, side: usize) -> Result<Vec<Grid>> {
    let bar = progress::bar(args.spacing.len() as u64, "grids");
    let min_delivery = args.radio.spec.min_delivery();
    let grid = |&spacing: &f64| {
        let towards = |target| {
            analysis::grid_progress(radio, args.candidates, side, spacing, min_delivery, target)
        };
        let (corner, far_side) = (towards(GridTarget::Corner)?, towards(GridTarget::FarSide)?);
        Ok(Grid { side, spacing, corner, far_side })
    };
    bar.wrap_iter(args.spacing.iter().map(grid)).collect()
}
