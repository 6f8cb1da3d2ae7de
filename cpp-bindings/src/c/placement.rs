use libc::c_char;

use super::boundary::{anypath_status, create, need, text};
use crate::analysis::{self, Figures};
use crate::radio::Propagation;

/// Where candidates carry a packet furthest with one transmission. The lists, in metres:
///
/// - "distances": from the sender to each candidate, nearest first.
/// - "progress": what one transmission is expected to gain with 1, 2, ... candidates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_max_progress(
    radio: Option<&Propagation>,
    candidates: usize,
    figures: *mut *mut Figures,
) -> anypath_status {
    unsafe { create(figures, || Ok(analysis::max_progress(need("radio", radio)?, candidates)?)) }
}

/// What no placement between two nodes this far apart can beat. The numbers:
///
/// - "transmissions": the least mean with this many candidates; "unlimited": with any number.
/// - "gain": the highest over the best single path.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_bounds(
    radio: Option<&Propagation>,
    candidates: usize,
    metres: f64,
    figures: *mut *mut Figures,
) -> anypath_status {
    unsafe { create(figures, || Ok(analysis::bounds(need("radio", radio)?, candidates, metres)?)) }
}

/// Puts nodes on a line, wherever one is wanted as a candidate. `spacing` is "quasi-optimal",
/// "half" or "quarter". The numbers are the source's "mean" and "variance". The lists:
///
/// - "positions": each node's distance from the source, which is first. The destination is last.
/// - "distances": from the source to its candidates, nearest first.
/// - "senders", "candidates": the table, laid out as for `anypath_chain_from_table`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_place(
    radio: Option<&Propagation>,
    candidates: usize,
    metres: f64,
    spacing: *const c_char,
    figures: *mut *mut Figures,
) -> anypath_status {
    unsafe {
        create(figures, || {
            let (radio, spacing) = (need("radio", radio)?, text("spacing", spacing)?);
            Ok(analysis::place(radio, candidates, metres, spacing)?)
        })
    }
}

/// The best placement among the places that divide the distance into `steps` equal parts. Its
/// figures are those of `anypath_place`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn anypath_finite_optimum(
    radio: Option<&Propagation>,
    candidates: usize,
    metres: f64,
    steps: usize,
    figures: *mut *mut Figures,
) -> anypath_status {
    let search = || Ok(analysis::finite_optimum(need("radio", radio)?, candidates, metres, steps)?);
    unsafe { create(figures, search) }
}
