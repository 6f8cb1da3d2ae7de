//! Plots with a mark for each datum: lines, bars and scatters.

use std::collections::BTreeMap;

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::{Axis, extent, fits};
use super::frame::{Dress, Frame, Pen};
use super::legend::{TEXT, WIDTH, shortened};
use super::whisker::Whisker;
use crate::output::plot::apart::{Post, side_by_side};
use crate::output::plot::look::Look;
use crate::output::plot::{FINE, INK, Spot, font, stroke, strokes};
use crate::sweep::campaign::figure::Kind;
use crate::sweep::report::data::{Data, Datum, number};
use crate::sweep::report::published::{Anchor, Comparison};

/// A curve with more points has no markers.
const MAX_MARKED: usize = 26;
/// The characters that fit along the x axis, and the most for which a figure is widened.
const AXIS_CHARACTERS: usize = 70;
const MOST_AXIS_CHARACTERS: usize = 105;
const BARS_WIDTH: f64 = 0.8;

/// A datum that has a place on the axes.
struct Mark<'a> {
    datum: &'a Datum<'a>,
    look: Look,
    x: f64,
    y: f64,
    level: Option<Whisker>,
    upright: Option<Whisker>,
    published: Option<f64>,
}

struct Plot<'a> {
    data: &'a Data<'a>,
    /// By series and pattern, in order. A gap is a value that does not exist.
    curves: BTreeMap<(usize, usize), Vec<Option<Mark<'a>>>>,
    x_is_words: bool,
    marked: bool,
}

pub fn draw(
    data: &Data<'_>,
    comparisons: &[Comparison<'_>],
    dress: &Dress,
) -> Result<Option<String>> {
    let (plot, kind) = (Plot::new(data, comparisons, dress), data.figure.kind);
    let Some((x_axis, y_axis)) = plot.x_axis().zip(plot.y_axis()) else { return Ok(None) };
    let partial = kind != Kind::Scatter && plot.marks().any(|m| m.datum.entry.is_partial());
    let published = plot.marks().any(|mark| mark.published.is_some());
    let legend = dress.legend(data, plot.marked, published, partial);
    let frame =
        Frame { width: plot.width(&x_axis), x_axis, y_axis, x_is_words: plot.x_is_words, legend };
    let draw = |pen: &Pen<'_, '_>| {
        let places = plot.places(pen);
        match kind {
            Kind::Bars => plot.draw_bars(pen)?,
            Kind::Scatter => plot.draw_dots(pen, &frame)?,
            _ => plot.draw_curves(pen, &places)?,
        }
        for (mark, (x, _)) in plot.marks().zip(places) {
            if let Some(theirs) = mark.published {
                let fill = if kind == Kind::Bars { WHITE } else { mark.look.colour };
                strokes::star(pen.canvas, (x, (pen.spot)(mark.x, theirs).1), fill)?;
            }
        }
        Ok(())
    };
    frame.svg(data, draw).map(Some)
}

impl Mark<'_> {
    /// Draws its intervals through the spot where it stands.
    fn whiskers(&self, pen: &Pen<'_, '_>, (x, _): Spot, colour: RGBColor) -> Result<()> {
        if let Some(upright) = self.upright {
            upright.draw(pen.canvas, |y| (x, (pen.spot)(self.x, y).1), colour)?;
        }
        self.level.map_or(Ok(()), |level| level.draw(pen.canvas, |x| (pen.spot)(x, self.y), colour))
    }
}

/// A value and the ends of its whisker.
fn reach(value: f64, whisker: Option<Whisker>) -> [f64; 2] {
    whisker.map_or([value; 2], |whisker| whisker.ends)
}

impl<'a> Plot<'a> {
    fn new(data: &'a Data<'a>, comparisons: &[Comparison<'_>], dress: &Dress) -> Self {
        let figure = data.figure;
        let has_word = data.steps.iter().any(|step| number(step).is_none());
        let x_is_words = !figure.x_is_measured() && (has_word || figure.kind == Kind::Bars);
        let measure = |row, log| {
            let estimate = data.estimate(row).filter(|estimate| fits(estimate.value, log))?;
            let whisker = Whisker::new(row, estimate, log).filter(|_| figure.kind != Kind::Scatter);
            Some((estimate.value, whisker))
        };
        let mark = |at: usize, datum: &'a Datum<'a>| {
            let (x, level) = match figure.x_is_measured() {
                true => measure(datum.measured_x?, figure.log_x)?,
                false if x_is_words => (datum.step as f64, None),
                false => {
                    (number(&data.steps[datum.step]).filter(|&x| fits(x, figure.log_x))?, None)
                }
            };
            let (y, upright) = measure(datum.entry.row, figure.log_y)?;
            let comparison = comparisons.iter().find(|c| c.anchor == Anchor::Datum(at));
            // A value of another order, such as a time in R, would flatten every curve.
            let near = |theirs: &f64| (0.1..=10.0).contains(&(theirs / y));
            let published = comparison.and_then(|c| number(c.printed)).filter(near);
            Some(Mark { datum, look: dress.of(datum), x, y, level, upright, published })
        };
        let mut sorted: Vec<_> = data.data.iter().enumerate().collect();
        sorted.sort_by_key(|(_, datum)| datum.step);
        let mut curves = BTreeMap::<_, Vec<_>>::new();
        for (at, datum) in sorted {
            curves.entry((datum.series, datum.dashes)).or_default().push(mark(at, datum));
        }
        if figure.kind == Kind::Bars {
            let count = curves.len() as f64;
            for (at, curve) in curves.values_mut().enumerate() {
                let shift = BARS_WIDTH * ((at as f64 + 0.5) / count - 0.5);
                curve.iter_mut().flatten().for_each(|mark| mark.x += shift);
            }
        }
        let marked = curves.values().all(|curve| curve.len() <= MAX_MARKED);
        Self { data, curves, x_is_words, marked }
    }

    fn marks(&self) -> impl Iterator<Item = &Mark<'a>> {
        self.curves.values().flatten().flatten()
    }

    fn width(&self, x_axis: &Axis) -> i32 {
        let wanted =
            if self.x_is_words { x_axis.longest_tick() * self.data.steps.len() } else { 0 };
        WIDTH * wanted.clamp(AXIS_CHARACTERS, MOST_AXIS_CHARACTERS) as i32 / AXIS_CHARACTERS as i32
    }

    fn x_axis(&self) -> Option<Axis> {
        if self.x_is_words {
            let room = (MOST_AXIS_CHARACTERS / self.data.steps.len().max(1)).max(4);
            let words =
                (0..self.data.steps.len()).map(|s| shortened(self.data.step_label(s), room));
            return Some(Axis::of_words(words.collect()));
        }
        let whole = self.marks().all(|mark| mark.x.fract() == 0.0);
        let ends = extent(self.marks().flat_map(|mark| reach(mark.x, mark.level)))?;
        Some(Axis::of_numbers(ends, self.data.figure.log_x, whole))
    }

    fn y_axis(&self) -> Option<Axis> {
        let figure = self.data.figure;
        let values =
            self.marks().flat_map(|m| reach(m.y, m.upright).into_iter().chain(m.published));
        let (mut low, mut high) = extent(values)?;
        if !figure.log_y && (figure.kind == Kind::Bars || low < 0.15 * high) {
            (low, high) =
                (low.min(0.0), if figure.kind == Kind::Bars { high.max(0.0) } else { high });
        }
        // An axis from exactly zero has no margin, and an error bar would seem to run through it.
        if low == 0.0 && self.marks().any(|m| m.y > 0.0 && reach(m.y, m.upright)[0] == 0.0) {
            low = -f64::MIN_POSITIVE;
        }
        Some(Axis::of_numbers((low, high), figure.log_y, false))
    }

    /// Where each mark stands. Those of lines step aside for each other.
    fn places(&self, pen: &Pen<'_, '_>) -> Vec<Spot> {
        let spots = self.marks().map(|mark| (pen.spot)(mark.x, mark.y));
        if self.data.figure.kind != Kind::Lines {
            return spots.collect();
        }
        let post = |mark: &Mark<'_>| {
            let [(x, bottom), (_, top)] =
                reach(mark.y, mark.upright).map(|y| (pen.spot)(mark.x, y));
            Post { x, top, bottom }
        };
        let posts: Vec<_> = self.marks().map(post).collect();
        side_by_side(&posts, pen.across.clone()).into_iter().zip(spots.map(|spot| spot.1)).collect()
    }

    fn draw_curves(&self, pen: &Pen<'_, '_>, places: &[Spot]) -> Result<()> {
        let spot = |mark: &Mark<'_>| (pen.spot)(mark.x, mark.y);
        let placed = || self.marks().zip(places.iter().copied());
        placed().try_for_each(|(mark, place)| mark.whiskers(pen, place, mark.look.colour))?;
        let stretches = self.curves.values().flat_map(|curve| curve.split(Option::is_none));
        let line = |stretch: &[Option<Mark<'_>>]| {
            Some((stretch.first()?.as_ref()?.look, stretch.iter().flatten().map(spot).collect()))
        };
        strokes::lines(pen.canvas, &stretches.filter_map(line).collect::<Vec<_>>())?;
        for (mark, place) in placed().filter(|(m, _)| self.marked || m.datum.entry.is_partial()) {
            strokes::marker(pen.canvas, place, mark.look, mark.datum.entry.is_partial())?;
        }
        // Nothing else says which way a curve runs between two noisy metrics.
        if self.marked
            && self.marks().any(|m| m.datum.measured_x.is_some_and(|x| x.margin.is_some()))
        {
            self.curves.values().try_for_each(|curve| self.name_ends(pen, curve))?;
        }
        Ok(())
    }

    /// Ends that are too close for a name each share one.
    fn name_ends(&self, pen: &Pen<'_, '_>, curve: &[Option<Mark<'_>>]) -> Result<()> {
        let end = |mark: &Mark<'_>| {
            ((pen.spot)(mark.x, mark.y), shortened(self.data.step_label(mark.datum.step), 12))
        };
        let mut ends: Vec<_> =
            [curve.first(), curve.last()].into_iter().flatten().flatten().map(end).collect();
        ends.dedup();
        if let [(a, first), (b, last)] = &ends[..]
            && (a.0 - b.0).abs().max((a.1 - b.1).abs()) < 10 * FINE
        {
            ends = vec![(*a, format!("{first}–{last}"))];
        }
        let style = font(TEXT - 4).pos(Pos::new(HPos::Left, VPos::Bottom));
        for ((x, y), name) in ends {
            pen.canvas.draw_text(&name, &style, (x + 4 * FINE, y - 2 * FINE))?;
        }
        Ok(())
    }

    fn draw_bars(&self, pen: &Pen<'_, '_>) -> Result<()> {
        let half = 0.45 * BARS_WIDTH / self.curves.len() as f64;
        for mark in self.marks() {
            let corners = [(pen.spot)(mark.x - half, mark.y), (pen.spot)(mark.x + half, 0.0)];
            pen.canvas.draw(&Rectangle::new(corners, mark.look.colour.filled()))?;
            let top = (pen.spot)(mark.x, mark.y);
            mark.whiskers(pen, top, INK)?;
            if mark.datum.entry.is_partial() {
                strokes::marker(pen.canvas, top, Look { colour: INK, shape: 0, pattern: 0 }, true)?;
            }
        }
        Ok(())
    }

    fn draw_dots(&self, pen: &Pen<'_, '_>, frame: &Frame) -> Result<()> {
        let (x, y) = (frame.x_axis.limits(), frame.y_axis.limits());
        let (from, to) = (x[0].max(y[0]), x[1].min(y[1]));
        if from < to {
            let equal = (0..=50).map(|at| from + (to - from) * f64::from(at) / 50.0);
            let spots: Vec<_> = equal.map(|value| (pen.spot)(value, value)).collect();
            pen.canvas.draw(&PathElement::new(spots, stroke(INK, 0.75)))?;
        }
        // The first series goes on top.
        for mark in self.curves.values().rev().flatten().flatten() {
            let style = mark.look.colour.mix(0.55).filled();
            pen.canvas.draw(&Circle::new((pen.spot)(mark.x, mark.y), 2 * FINE, style))?;
        }
        Ok(())
    }
}
