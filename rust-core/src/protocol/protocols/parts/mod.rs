//! What several protocols share, and the kit does not promise to keep.

mod arrivals;
mod courier;
mod gate;
mod intake;
mod loan;
mod patience;
mod planner;
mod pool;
mod runs;
mod ticket;
mod waiting;

pub use arrivals::Arrivals;
pub use courier::{Courier, POST, describe_post};
pub use gate::{Gate, frame_time};
pub use intake::Intake;
pub use loan::let_go;
pub use patience::{Patience, ROUTE_POLL};
pub use planner::{Method, Plan, Planner};
pub use pool::{Overhearing, Pool, Provenance};
pub use runs::{News, Run};
pub use ticket::{Ticket, Tickets};
pub use waiting::Waiting;
