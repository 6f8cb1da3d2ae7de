use std::ffi::CStr;
use std::sync::Arc;

use anypath::selection::{Order, View};
use anypath::{Error, Result};
use anypath_export::view::{ORDERS, anypath_view};
use libc::{c_char, c_void};

use super::boundary::{answer, anypath_status, create, fill, free, need, text};
use super::callback::{UserData, anypath_release};
use crate::names::look_up;
use crate::network::Network;
use crate::selection::{self, Kind, Rule, Solution};

/// Where a rule puts its answer, with `anypath_choose` or `anypath_refuse`.
#[derive(Default)]
pub struct anypath_choice {
    ids: Vec<u32>,
    refusal: Option<String>,
}

/// Your own rule, as one node's decision. It may be asked about a node several times, and must give
/// the same answer to the same view. Both pointers are valid only during the call.
pub type anypath_select = Option<
    unsafe extern "C" fn(user: *mut c_void, view: *const anypath_view, choice: *mut anypath_choice),
>;

struct OwnRule {
    name: String,
    order: Order,
    select: unsafe extern "C" fn(*mut c_void, *const anypath_view, *mut anypath_choice),
    data: UserData,
}

impl anypath::selection::Rule for OwnRule {
    fn name(&self) -> &str {
        &self.name
    }

    fn order(&self) -> Order {
        self.order
    }

    fn select(&self, view: &View<'_>) -> Result<Vec<u32>> {
        let mut choice = anypath_choice::default();
        anypath_view::lend(view, |view| {
            // SAFETY: the user gave this function for this data.
            self.data.with(|user| unsafe { (self.select)(user, view, &raw mut choice) });
        });
        choice.refusal.map_or(Ok(choice.ids), |reason| Err(Error::rule(&self.name, reason)))
    }
}

/// A built-in rule: "optimal", "exor", "oapf", "lcor", "mts", "por", "dpor", "cmpd", "etx", "hops"
/// or "reliable". "cmpd" takes its ideal distances from the network's radio.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rule_named(
    name: *const c_char,
    rule: *mut *mut Rule,
) -> anypath_status {
    unsafe { create(rule, || Ok(selection::named_rule(text("name", name)?)?)) }
}

/// Your own rule. Messages call it `name`. Nodes choose in `order`, and candidates that come
/// earlier in it cannot form a loop: "etx", "cost", "distance", "hops", "reliability" or
/// "unlimited-cost".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rule_new(
    name: *const c_char,
    order: *const c_char,
    select: anypath_select,
    user: *mut c_void,
    release: anypath_release,
    rule: *mut *mut Rule,
) -> anypath_status {
    let data = UserData::new(user, release);
    unsafe {
        create(rule, || {
            let name = text("name", name)?.to_owned();
            let order = *look_up("order", ORDERS, text("order", order)?)?;
            let select = need(&format!("the function of rule '{name}'"), select)?;
            Ok(Box::new(Rule(Kind::Own(Arc::new(OwnRule { name, order, select, data })))))
        })
    }
}

/// Appends a neighbour to the candidates, so call it for the best first.
#[unsafe(no_mangle)]
pub extern "C" fn anypath_choose(choice: Option<&mut anypath_choice>, id: u32) {
    if let Some(choice) = choice {
        choice.ids.push(id);
    }
}

/// Makes the call that asked the rule fail with `ANYPATH_BAD_RULE` and this reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_refuse(
    choice: Option<&mut anypath_choice>,
    reason: *const c_char,
) {
    if let Some(choice) = choice {
        let reason = if reason.is_null() { c"refused" } else { unsafe { CStr::from_ptr(reason) } };
        choice.refusal = Some(reason.to_string_lossy().into_owned());
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rule_free(rule: *mut Rule) {
    unsafe { free(rule) }
}

/// Runs a rule over a network, with at most `limit` candidates a node, or `ANYPATH_ALL`. A rule
/// that lists a node that is no neighbour, lists one twice, lists too many, creates a loop or never
/// settles is refused, with the nodes named.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_solve(
    network: Option<&Network>,
    destination: u32,
    rule: Option<&Rule>,
    limit: usize,
    solution: *mut *mut Solution,
) -> anypath_status {
    let solve = || {
        Ok(selection::solve(need("network", network)?, destination, need("rule", rule)?, limit)?)
    };
    unsafe { create(solution, solve) }
}

/// A node's candidates, best first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_solution_candidates(
    solution: Option<&Solution>,
    node: u32,
    buffer: *mut u32,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    let candidates = || Ok(need("solution", solution)?.candidates(node)?);
    unsafe { fill(buffer, capacity, length, candidates) }
}

/// A node's expected transmissions through its candidates; infinite if they can strand a packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_solution_cost(
    solution: Option<&Solution>,
    node: u32,
    cost: *mut f64,
) -> anypath_status {
    unsafe { answer(cost, || Ok(need("solution", solution)?.cost(node)?)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_solution_free(solution: *mut Solution) {
    unsafe { free(solution) }
}
