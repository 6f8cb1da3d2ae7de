//! Link unicast to a backstop, while better candidates overhear. Where no link is reliable enough
//! for that to pay, a hop is a broadcast under `ack`.

use std::sync::Arc;

use super::ack::Ack;
use super::backstop::{self, Costs, Plan};
use super::link::Link;
use crate::Result;
use crate::protocol::kit::{Chooser, Coordination, Mac, Route, Schedule, Situation, Slots, Survey};
use crate::protocol::protocols::unicast::slots::slots;
use crate::selection::{Advert, Neighbour, Rule, View, anypath_cost, is_optimal};

/// A link counts as one-way below this share of its delivery in return. Measuring alone seldom
/// makes the directions differ so much.
const ONE_WAY: f64 = 1.0 / 3.0;
/// A sender that is never answered gives up, so such a hop is dear but still a route.
const MOST_ONE_WAY_REPEATS: f64 = 32.0;

pub(super) struct Overhear(pub Costs);

impl Coordination for Overhear {
    fn schedule(&self, slots: &Slots, rank: u32) -> Schedule {
        Ack.schedule(slots, rank)
    }

    fn chooser(&self) -> Option<Arc<dyn Chooser>> {
        Some(Arc::new(Self(self.0.clone())))
    }

    fn reorders(&self) -> bool {
        true
    }

    fn misses(&self, mac: &Mac) -> Option<&'static str> {
        Link.misses(mac)
    }
}

impl Chooser for Overhear {
    fn choose(&self, rule: &dyn Rule, view: &View<'_>, survey: Survey<'_>) -> Result<Route> {
        if is_optimal(rule) {
            cheapest(rule, view, survey, &self.0)
        } else {
            among_listed(rule, view, survey, &self.0)
        }
    }
}

/// `optimal` stands for the cheapest set, so it is sought under this scheme's own costs.
fn cheapest(rule: &dyn Rule, view: &View<'_>, survey: Survey<'_>, costs: &Costs) -> Result<Route> {
    let mut ranked: Vec<_> =
        view.neighbours.iter().filter(|n| n.advert.cost.is_finite()).copied().collect();
    ranked.sort_by(|a, b| a.advert.cost.total_cmp(&b.advert.cost));

    // The rule counts broadcasts, so the costs onward are given to it in those.
    let frame = broadcast_attempt(survey, view.limit.get().min(ranked.len()));
    let (mut in_frames, mut neighbours) = (*view, view.neighbours.to_vec());
    neighbours.iter_mut().for_each(|neighbour| neighbour.advert.cost /= frame);
    in_frames.neighbours = &neighbours;
    let listed = rule.select(&in_frames)?;
    let find = |id: &u32| ranked.iter().find(|n| n.id == *id).copied();
    let mut listed: Vec<_> = listed.iter().filter_map(find).collect();
    // A shorter list makes each broadcast cheaper, which the rule cannot know. A candidate that
    // costs no less than such a list may be one whose own route leads back here.
    let useful = |&n: &usize| listed[n].advert.cost < broadcast_cost(&listed[..n], survey);
    listed.truncate(1 + (1..listed.len()).take_while(useful).count());
    let plan = cheaper(&ranked, view.limit.get(), listed, survey, costs);

    let single_path = ranked.iter().map(|n| n.advert.etx + survey.hop(n).cost);
    let etx = single_path.fold(f64::INFINITY, f64::min);
    let advert = Advert::new(etx, plan.cost, plan.cost);
    Ok(Route::new(plan.candidates, advert, plan.link_rate))
}

/// Any other rule lists who may forward, and in what order. Its advert stands, since that is what
/// keeps its routes free of loops.
fn among_listed(
    rule: &dyn Rule,
    view: &View<'_>,
    survey: Survey<'_>,
    costs: &Costs,
) -> Result<Route> {
    let at_data_rate = |n: &Neighbour| {
        let rate = survey.hop(n).rate;
        let delivery = survey.delivery(n, rate) / survey.host.rates.cost(rate);
        delivery.max(n.delivery * 1e-3)
    };
    let route = backstop::by_rule_shown(rule, view, at_data_rate)?;
    let listed = route.candidates;
    let plan = cheaper(&listed, listed.len(), listed.clone(), survey, costs);
    Ok(Route::new(plan.candidates, route.advert, plan.link_rate))
}

/// What one broadcast costs. On an idle medium that is the frame and almost two acknowledgements.
/// On a busy one it is the time for which the sender must stop and wait.
fn broadcast_attempt(survey: Survey<'_>, candidates: usize) -> f64 {
    let Situation { timing, rates, .. } = &**survey.host;
    let slots = slots(timing, candidates, rates.priced_bytes());
    rates.cost_of(if survey.host.is_busy() {
        slots.data * 3 / 2 + slots.ack * slots.candidates
    } else {
        slots.data - timing.backoff / 2 + slots.ack * 7 / 4
    })
}

fn broadcast_cost(candidates: &[Neighbour], survey: Survey<'_>) -> f64 {
    let attempt = broadcast_attempt(survey, candidates.len());
    let in_frames = candidates.iter().map(|n| (n.delivery, n.advert.cost / attempt));
    backstop::above(candidates, anypath_cost(in_frames) * attempt)
}

/// The best link unicast to `limit` of the `ranked`, unless a broadcast to `candidates` is cheaper.
fn cheaper(
    ranked: &[Neighbour],
    limit: usize,
    candidates: Vec<Neighbour>,
    survey: Survey<'_>,
    costs: &Costs,
) -> Plan {
    if candidates.is_empty() {
        let unicast = backstop::best(ranked, limit, survey, costs);
        return unicast.unwrap_or(Plan { candidates, cost: f64::INFINITY, link_rate: None });
    }
    let attempt = broadcast_attempt(survey, candidates.len());
    // The sender goes on until it hears an answer. That is left out of the advert, as under `ack`,
    // so that a network without reliable links gets the routes of `ack`. Only the repeats that
    // one-way links add are counted, since they can be most of the cost.
    let until_answered = |least_back: f64| {
        let back = |n: &Neighbour| survey.back(n.id).max(n.delivery * least_back);
        attempts_until(&candidates, |n| answer(back(n), candidates.len()))
    };
    let attempts = until_answered(0.0);
    let one_way = (attempts - until_answered(ONE_WAY)).min(MOST_ONE_WAY_REPEATS);
    let cost = broadcast_cost(&candidates, survey) + one_way * attempt;
    let repeats = attempts - one_way - attempts_until(&candidates, |_| 1.0);
    // A neighbour that costs more than the broadcast may owe its route to that very advert.
    let nearer: Vec<_> = ranked.iter().filter(|n| n.advert.cost < cost).copied().collect();
    let unicast = backstop::best(&nearer, limit, survey, costs);
    let unicast = unicast.filter(|unicast| unicast.cost <= cost + repeats * attempt);
    unicast.unwrap_or(Plan { candidates, cost, link_rate: None })
}

/// The probability that the sender learns of a candidate's copy. Among several, a lost
/// acknowledgement gets a second chance in another's, or in the forward.
fn answer(back: f64, candidates: usize) -> f64 {
    1.0 - (1.0 - back).powi(if candidates > 1 { 2 } else { 1 })
}

/// The broadcasts until one reaches a candidate for which a further chance comes off too.
fn attempts_until(candidates: &[Neighbour], chance: impl Fn(&Neighbour) -> f64) -> f64 {
    1.0 / (1.0 - candidates.iter().map(|n| 1.0 - n.delivery * chance(n)).product::<f64>())
}
