//! The lowest floor: what a node and its caller say to each other.

mod action;
mod address;
mod combination;
mod event;
mod mac;
mod packet;
mod timing;

pub use action::{Action, Frame, Rate};
pub(crate) use address::in_subnets;
pub use address::{Address, BROADCAST, Named, is_group};
pub use combination::{Combination, combine};
pub use event::{Event, Reception};
pub use mac::{BitRate, Instants, Mac};
pub use packet::{Class, DropReason, Outcome, PacketId, Payload};
pub use timing::Timing;
