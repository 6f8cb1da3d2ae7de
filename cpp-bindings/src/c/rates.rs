use super::boundary::{answer, anypath_status, array, create, fill, free, need};
use crate::analysis::{self, Chain, Figures};
use crate::network::Network;
use crate::rates::{self, RateList, RateNetwork, RateSolution};
use crate::selection::Rule;

/// Joins networks that each hold the links at one bit rate: `networks[i]` at `mbps[i]` Mbit/s.
/// Nodes are matched by name, and keep their indices if all networks list the same ones in the same
/// order. A frame takes the time of its `bytes` and `overhead_us`; the command has 1500 and 552.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_network_new(
    mbps: *const f64,
    networks: *const *const Network,
    rate_count: usize,
    bytes: u32,
    overhead_us: f64,
    network: *mut *mut RateNetwork,
) -> anypath_status {
    unsafe {
        create(network, || {
            let mut list = RateList::default();
            let rates = array("mbps", mbps, rate_count)?;
            for (&rate, links) in rates.iter().zip(array("networks", networks, rate_count)?) {
                list.add(rate, need("networks", links.as_ref())?);
            }
            Ok(list.build(bytes, overhead_us)?)
        })
    }
}

/// A network with every node's index and name, and every link at its highest delivery.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_network_combined(
    network: Option<&RateNetwork>,
    combined: *mut *mut Network,
) -> anypath_status {
    unsafe { create(combined, || Ok(need("network", network)?.combined())) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_network_free(network: *mut RateNetwork) {
    unsafe { free(network) }
}

/// As `anypath_solve`, but each node asks the rule once for each rate, and takes the answer of least
/// expected time. The rule sees only the neighbours that come earlier in its order, with their
/// times in frames of that rate. Under "optimal" no other choice takes less time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_solve_rates(
    network: Option<&RateNetwork>,
    destination: u32,
    rule: Option<&Rule>,
    limit: usize,
    solution: *mut *mut RateSolution,
) -> anypath_status {
    unsafe {
        create(solution, || {
            let (network, rule) = (need("network", network)?, need("rule", rule)?);
            Ok(rates::solve_rates(network, destination, rule, limit)?)
        })
    }
}

/// The Mbit/s at which a node sends; NaN if it has no candidates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_solution_rate(
    solution: Option<&RateSolution>,
    node: u32,
    mbps: *mut f64,
) -> anypath_status {
    unsafe { answer(mbps, || Ok(need("solution", solution)?.rate(node)?)) }
}

/// A node's candidates at its rate, best first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_solution_candidates(
    solution: Option<&RateSolution>,
    node: u32,
    buffer: *mut u32,
    capacity: usize,
    length: *mut usize,
) -> anypath_status {
    unsafe { fill(buffer, capacity, length, || Ok(need("solution", solution)?.candidates(node)?)) }
}

/// A node's expected milliseconds through its candidates; infinite if they can strand a packet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_solution_cost_ms(
    solution: Option<&RateSolution>,
    node: u32,
    cost_ms: *mut f64,
) -> anypath_status {
    unsafe { answer(cost_ms, || Ok(need("solution", solution)?.cost_ms(node)?)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_rate_solution_free(solution: *mut RateSolution) {
    unsafe { free(solution) }
}

/// As `anypath_chain_new`, with each node at its rate. A summary then has these numbers too:
///
/// - "mean_ms": the expected time until delivery; NaN unless that is certain.
/// - "airtime_ms": the expected time spent on a packet, whether it is delivered or dropped.
/// - "ett_ms": the expected time on the quickest single path. "etx" counts the transmissions on
///   that path, and "gain" is the share of its time which is saved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_chain_at_rates(
    network: Option<&RateNetwork>,
    solution: Option<&RateSolution>,
    max_transmissions: u32,
    chain: *mut *mut Chain,
) -> anypath_status {
    let build = || {
        let (network, solution) = (need("network", network)?, need("solution", solution)?);
        Ok(analysis::chain_at_rates(network, solution, max_transmissions)?)
    };
    unsafe { create(chain, build) }
}

/// As `anypath_all_pairs`, with the means of "mean_ms", "airtime_ms" and "ett_ms" too. The list
/// "rate_shares" has, for each rate from the slowest, the share of pairs whose source sends at it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_all_pairs_at_rates(
    network: Option<&RateNetwork>,
    rule: Option<&Rule>,
    limit: usize,
    max_transmissions: u32,
    figures: *mut *mut Figures,
) -> anypath_status {
    let analyse = || {
        let (network, rule) = (need("network", network)?, need("rule", rule)?);
        Ok(analysis::all_pairs_at_rates(network, rule, limit, max_transmissions)?)
    };
    unsafe { create(figures, analyse) }
}
