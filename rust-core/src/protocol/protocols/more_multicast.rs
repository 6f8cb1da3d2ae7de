//! MORE to a group (its §7): the source stays with a batch until every member has acknowledged it.

use super::more::{Listing, More, definition, pruning};
use super::parts::Method;
use crate::protocol::kit::{Admission, Definition, Kind};

pub static DEFINITION: Definition = definition("more-multicast", Kind::Multicast, |values, _| {
    More::start(values, Method::Multicast(pruning(values)?))
})
.code(10)
.with(Listing::TABLE)
.with(Admission::TABLE);
