use std::f64::consts::SQRT_2;
use std::str::FromStr;

use rand::RngExt;

use super::{Network, Position};
use crate::error::{count_within, positive};
use crate::{Error, Result, random};

/// A generated arrangement of nodes. The first and the last node stand at opposite ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Evenly spaced on a line as long as the diagonal.
    Line,
    /// A square grid, row by row. The number of nodes must be a square.
    Grid,
    /// Two opposite corners of a square, and the others uniformly inside it.
    Random,
}

impl Layout {
    /// The positions of `nodes` nodes. Only [`Layout::Random`] uses the seed.
    pub fn positions(self, nodes: usize, diagonal: f64, seed: u64) -> Result<Vec<Position>> {
        let diagonal = positive("diagonal", diagonal)?;
        count_within("nodes", nodes, 2, Network::MAX_NODES)?;
        let side = diagonal / SQRT_2;
        let share = |index: usize, count: usize| index as f64 / (count - 1) as f64;
        Ok(match self {
            Self::Line => {
                (0..nodes).map(|node| Position::new(diagonal * share(node, nodes), 0.0)).collect()
            }
            Self::Grid => {
                let row = nodes.isqrt();
                if row * row != nodes {
                    let next = (row + 1) * (row + 1);
                    let cause = format!("a grid needs a square number such as {next}, not {nodes}");
                    return Err(Error::invalid("nodes", cause));
                }
                let at = |step: usize| side * share(step, row);
                (0..nodes).map(|node| Position::new(at(node % row), at(node / row))).collect()
            }
            Self::Random => {
                let mut random = random::seeded(seed);
                let mut draw = || side * random.random::<f64>();
                let mut positions = vec![Position::new(0.0, 0.0)];
                positions.extend((2..nodes).map(|_| Position::new(draw(), draw())));
                positions.push(Position::new(side, side));
                positions
            }
        })
    }
}

impl FromStr for Layout {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "line" => Ok(Self::Line),
            "grid" => Ok(Self::Grid),
            "random" => Ok(Self::Random),
            _ => Err(Error::not_one_of("layout", name, &["line", "grid", "random"])),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_are_one_diagonal_apart() {
        for layout in [Layout::Line, Layout::Grid, Layout::Random] {
            let positions = layout.positions(9, 300.0, 1).unwrap();
            assert_eq!(positions.len(), 9);
            assert!((positions[0].distance(positions[8]) - 300.0).abs() < 1e-9, "{layout:?}");
        }
    }

    #[test]
    fn the_seed_decides_a_random_layout() {
        let layout = |seed| Layout::Random.positions(9, 300.0, seed).unwrap();
        assert_eq!(layout(1), layout(1));
        assert_ne!(layout(1), layout(2));
    }

    #[test]
    fn a_grid_must_be_square() {
        let error = Layout::Grid.positions(10, 300.0, 0).unwrap_err();
        assert_eq!(error.to_string(), "nodes: a grid needs a square number such as 16, not 10");
    }
}
