//! One colour for each subject, in all figures of a campaign.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::data::{Data, Datum};
use super::labels;
use crate::output::plot::look::{self, COLOURS};
use crate::sweep::grid::CASE;

/// The fields whose values name what is compared.
const NAMING: [&str; 2] = ["protocol", "algorithm"];

/// What a series is about. Its variants, such as MORP(1) and MORP(2), have the same subject.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject {
    /// A rule or a protocol with this colour of its own.
    Owner(usize),
    /// A user's rule, protocol or case. Its name suggests its colour, in any campaign.
    Name(String),
    /// Anything else, such as `β = 3`.
    Label(String),
}

pub struct Colours(HashMap<Subject, usize>);

impl Colours {
    /// Each subject avoids the colours of those that it meets in some figure.
    pub fn new<'a>(figures: impl Iterator<Item = Data<'a>>) -> Self {
        let figures: Vec<_> = figures.map(|data| subjects(&data)).collect();
        let mut shown_in = HashMap::<_, Vec<_>>::new();
        for figure in &figures {
            figure.iter().for_each(|subject| shown_in.entry(subject).or_default().push(figure));
        }
        let mut colours = Self(HashMap::new());
        for subject in figures.iter().flatten() {
            let first = match subject {
                _ if colours.get(subject).is_some() => continue,
                Subject::Name(name) => usize::from(Sha256::digest(name)[0]),
                _ => 0,
            };
            let met = shown_in[subject].iter().copied().flatten();
            let taken: Vec<_> = met.filter_map(|other| colours.get(other)).collect();
            let clashes = |colour: &usize| taken.iter().filter(|&other| other == colour).count();
            let best = (first..first + COLOURS).map(|colour| colour % COLOURS).min_by_key(clashes);
            colours.0.insert(subject.clone(), best.unwrap_or(0));
        }
        colours
    }

    fn get(&self, subject: &Subject) -> Option<usize> {
        match subject {
            Subject::Owner(colour) => Some(*colour),
            _ => self.0.get(subject).copied(),
        }
    }

    /// The number of each series' colour.
    pub fn of(&self, data: &Data<'_>) -> Vec<usize> {
        subjects(data).iter().map(|subject| self.get(subject).unwrap_or(0)).collect()
    }
}

fn subjects(data: &Data<'_>) -> Vec<Subject> {
    let mut subjects = Vec::new();
    // Series are numbered in the order of their first data.
    for datum in &data.data {
        if datum.series == subjects.len() {
            subjects.push(subject(data, datum));
        }
    }
    subjects
}

/// Goes by what the legend says, so that what reads the same looks the same.
fn subject(data: &Data<'_>, datum: &Datum<'_>) -> Subject {
    let (point, label) = (datum.entry.point, data.series[datum.series].to_lowercase());
    let given = NAMING.into_iter().filter_map(|field| Some((field, point.get(field)?)));
    let named = |name: &str| {
        let name = name.to_lowercase();
        look::own_colour(&name).map_or(Subject::Name(name), Subject::Owner)
    };
    let everywhere = |&(field, name): &(&str, &str)| {
        label.is_empty() && data.points.iter().all(|(other, _)| other.get(field) == Some(name))
    };
    if let Some((_, name)) = given.clone().find(everywhere) {
        return named(name);
    }
    let case = point.get(CASE).map(stem);
    let mut names: Vec<&str> = given.map(|(_, name)| name).chain(case).collect();
    look::owners().for_each(|name| names.push(name));
    let opening = |part: &str| {
        let opens = |name: &&&str| {
            let shown = labels::value(data.campaign, name).to_lowercase();
            let rest = part.strip_prefix(&shown).filter(|_| !shown.is_empty());
            rest.is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        // 'MORE multicast' is not MORE, but the case 'MORP in the MAC' is MORP.
        let weight = |name: &&&str| (look::own_colour(&name.to_lowercase()).is_some(), name.len());
        names.iter().filter(opens).max_by_key(weight).copied()
    };
    let parts = label.split(", ").filter_map(|part| part.rsplit(" = ").next());
    // Under the protocol 'anypath', it is the rules that are compared.
    let name = parts.filter_map(opening).min_by_key(|&name| name == "anypath");
    name.map_or_else(|| Subject::Label(label.clone()), named)
}

/// A case's name without what marks a variant, as in `Mine(2)`, `Mine-3` and `Mine, slow`.
fn stem(case: &str) -> &str {
    let ends = |&(at, c): &(usize, char)| {
        "(,".contains(c) || (c == '-' && case[at + 1..].starts_with(|c: char| c.is_ascii_digit()))
    };
    case.char_indices().skip(1).find(ends).map_or(case, |(at, _)| case[..at].trim_end())
}
