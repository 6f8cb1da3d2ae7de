//! Keeps curves and marks from hiding each other. Nothing is moved along the y axis.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::{FINE, Spot};

/// Lines whose ends are this close hide each other.
const CLOSE: i32 = 5 * FINE / 4;
/// How long a line stays in sight before the next has its turn.
const TURN: f64 = 8.0 * FINE as f64;
/// The room of one marker.
const LANE: i32 = 7 * FINE;
/// More would carry the outer markers too far from their curves.
const WIDEST_CROWD: i32 = 4 * LANE;

/// A segment that some paths share.
struct Shared {
    ends: [Spot; 2],
    /// How far along its first path it starts.
    start: f64,
    paths: Vec<usize>,
}

fn length([from, to]: [Spot; 2]) -> f64 {
    f64::from(to.0 - from.0).hypot(f64::from(to.1 - from.1))
}

/// Every distinct segment, and for each path the numbers of its own.
fn share(paths: &[&[Spot]]) -> (Vec<Shared>, Vec<Vec<usize>>) {
    let (mut all, mut by_start) = (Vec::<Shared>::new(), HashMap::<Spot, Vec<usize>>::new());
    let close = |a: Spot, b: Spot| (a.0 - b.0).abs() <= CLOSE && (a.1 - b.1).abs() <= CLOSE;
    let of_path = |(path, spots): (usize, &&[Spot])| {
        let mut start = 0.0;
        let number = |pair: &[Spot]| {
            let (ends, cell) = ([pair[0], pair[1]], (pair[0].0 / CLOSE, pair[0].1 / CLOSE));
            let around = (0..9).map(|at| (cell.0 + at % 3 - 1, cell.1 + at / 3 - 1));
            let hides = |&other: &usize| {
                let Shared { ends: theirs, paths, .. } = &all[other];
                close(theirs[0], ends[0]) && close(theirs[1], ends[1]) && !paths.contains(&path)
            };
            let found = around.filter_map(|c| by_start.get(&c)).flatten().copied().find(hides);
            let number = found.unwrap_or_else(|| {
                by_start.entry(cell).or_default().push(all.len());
                all.push(Shared { ends, start, paths: Vec::new() });
                all.len() - 1
            });
            all[number].paths.push(path);
            start += length(ends);
            number
        };
        spots.windows(2).map(number).collect()
    };
    let numbers = paths.iter().enumerate().map(of_path).collect();
    (all, numbers)
}

/// The pieces to draw of each path: all of it where it runs alone, and every nth stretch where n
/// paths coincide.
pub fn turns(paths: &[&[Spot]]) -> Vec<Vec<Vec<Spot>>> {
    let (all, numbers) = share(paths);
    let of_path = |(path, numbers): (usize, Vec<usize>)| {
        let mut pieces = Vec::<Vec<Spot>>::new();
        for (pair, number) in paths[path].windows(2).zip(numbers) {
            let Shared { ends, start, paths } = &all[number];
            let mut add = |from, to| match pieces.last_mut().filter(|p| p.last() == Some(&from)) {
                Some(piece) => piece.push(to),
                None => pieces.push(vec![from, to]),
            };
            if paths.len() == 1 {
                add(pair[0], pair[1]);
                continue;
            }
            let length = length(*ends).max(1.0);
            let at = |turn: usize| {
                let share = ((turn as f64 * TURN - start) / length).clamp(0.0, 1.0);
                let between = |a: i32, b: i32| a + (f64::from(b - a) * share).round() as i32;
                (between(pair[0].0, pair[1].0), between(pair[0].1, pair[1].1))
            };
            let turns = (start / TURN) as usize..((start + length) / TURN).ceil() as usize;
            turns
                .filter(|turn| paths[turn % paths.len()] == path)
                .for_each(|t| add(at(t), at(t + 1)));
        }
        pieces
    };
    numbers.into_iter().enumerate().map(of_path).collect()
}

/// A marker with its error bar.
#[derive(Clone, Copy)]
pub struct Post {
    pub x: i32,
    pub top: i32,
    pub bottom: i32,
}

/// The x of each post, once those that overlap stand side by side, in their order. They stay within
/// the frame, and nearer to their own x than to any other.
pub fn side_by_side(posts: &[Post], frame: Range<i32>) -> Vec<i32> {
    let mut columns = BTreeMap::<i32, Vec<usize>>::new();
    (0..).zip(posts).for_each(|(at, post)| columns.entry(post.x).or_default().push(at));
    let mut places: Vec<_> = posts.iter().map(|post| post.x).collect();
    for (&x, column) in &columns {
        let neighbours = [columns.range(..x).next_back(), columns.range(x + 1..).next()];
        let gap = neighbours.into_iter().flatten().map(|(other, _)| (other - x).abs()).min();
        let room = gap.map_or(WIDEST_CROWD, |gap| WIDEST_CROWD.min(gap * 2 / 3));
        for crowd in crowds(posts, column.clone()).into_iter().filter(|crowd| crowd.len() > 1) {
            let steps = crowd.len() as i32 - 1;
            let lane = LANE.min(room / steps);
            let left = (x - lane * steps / 2).min(frame.end - LANE / 2 - lane * steps);
            let left = left.max(frame.start + LANE / 2);
            (0..).zip(crowd).for_each(|(step, at)| places[at] = left + lane * step);
        }
    }
    places
}

/// The groups of a column whose posts touch, directly or through others.
fn crowds(posts: &[Post], mut column: Vec<usize>) -> Vec<Vec<usize>> {
    column.sort_by_key(|&at| posts[at].top);
    let (mut crowds, mut reach) = (Vec::<Vec<usize>>::new(), i32::MIN);
    for at in column {
        match crowds.last_mut().filter(|_| posts[at].top - LANE / 2 < reach) {
            Some(crowd) => crowd.push(at),
            None => crowds.push(vec![at]),
        }
        reach = reach.max(posts[at].bottom);
    }
    crowds.iter_mut().for_each(|crowd| crowd.sort_unstable());
    crowds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_divide_what_they_share_and_keep_the_rest() {
        let turn = TURN as i32;
        let (level, bent) = ([(0, 0), (4 * turn, 0)], [(0, 1), (4 * turn, 1), (4 * turn, 900)]);
        let far = [(0, 500), (4 * turn, 500)];
        let pieces = turns(&[&level, &bent, &far]);
        assert_eq!(pieces[0], [[(0, 0), (turn, 0)], [(2 * turn, 0), (3 * turn, 0)]]);
        let last = [(3 * turn, 1), (4 * turn, 1), (4 * turn, 900)];
        assert_eq!(pieces[1], [&[(turn, 1), (2 * turn, 1)][..], &last]);
        assert_eq!(pieces[2], [far]);
    }

    #[test]
    fn only_posts_that_overlap_move_and_none_leaves_the_frame() {
        let post = |x, top, bottom| Post { x, top, bottom };
        let posts = [post(900, 50, 300), post(900, 0, 60), post(900, 800, 800)];
        assert_eq!(side_by_side(&posts, 0..2000), [900 - LANE / 2, 900 + LANE / 2, 900]);
        assert_eq!(side_by_side(&[post(0, 5, 5); 2], 0..2000), [LANE / 2, LANE / 2 + LANE]);
    }
}
