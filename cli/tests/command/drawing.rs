//! The shapes of a plot, in pixels.

use std::fs;
use std::path::Path;

pub type Point = (f64, f64);

pub fn distance(a: Point, b: Point) -> f64 {
    (a.0 - b.0).hypot(a.1 - b.1)
}

pub struct Drawing {
    pub text: String,
    units_per_pixel: f64,
}

pub struct Shape<'a> {
    source: &'a str,
    units_per_pixel: f64,
}

impl Drawing {
    pub fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let root = Shape { source: &text, units_per_pixel: 1.0 };
        let units: f64 = root.get("viewBox").split(' ').nth(2).unwrap().parse().unwrap();
        Self { units_per_pixel: units / root.pixels("width"), text }
    }

    /// In the order in which they are painted.
    pub fn all(&self, tag: &str) -> Vec<Shape<'_>> {
        let elements = self.text.split('<').filter_map(|element| element.strip_prefix(tag));
        elements.map(|source| Shape { source, units_per_pixel: self.units_per_pixel }).collect()
    }

    /// The lines whose width is this, to the nearest eighth of a pixel.
    pub fn lines(&self, width: f64) -> Vec<Shape<'_>> {
        let mut lines = self.all("polyline");
        lines.retain(|line| (line.pixels("stroke-width") - width).abs() <= 1.0 / 16.0);
        lines
    }

    /// The colour of the line that stands before this name in the legend.
    pub fn colour_of(&self, name: &str) -> &str {
        let before = self.text.rsplit_once(&format!(">\n{name}\n<")).unwrap().0;
        &before.rsplit_once("stroke=\"").unwrap().1[..7]
    }
}

impl<'a> Shape<'a> {
    pub fn get(&self, name: &str) -> &'a str {
        self.source.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
    }

    pub fn pixels(&self, name: &str) -> f64 {
        self.get(name).parse::<f64>().unwrap() / self.units_per_pixel
    }

    pub fn points(&self) -> Vec<Point> {
        let pixels = |units: &str| units.parse::<f64>().unwrap() / self.units_per_pixel;
        let pairs = self.get("points").split_whitespace().filter_map(|pair| pair.split_once(','));
        pairs.map(|(x, y)| (pixels(x), pixels(y))).collect()
    }

    /// Points along it, at most half a pixel apart.
    pub fn trail(&self) -> Vec<Point> {
        let along = |pair: &[Point]| {
            let (a, b, steps) = (pair[0], pair[1], (2.0 * distance(pair[0], pair[1])).ceil());
            let shares = (0..steps as u32).map(move |step| f64::from(step) / steps);
            shares.map(move |t| (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)))
        };
        self.points().windows(2).flat_map(along).collect()
    }
}
