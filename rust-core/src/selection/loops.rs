use crate::network::{Network, NodeId};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    OnPath,
    Done,
}

/// All nodes, each after its candidates; or the first loop that makes this impossible.
pub(crate) fn candidates_first<'a>(
    network: &Network,
    candidates: impl Fn(NodeId) -> &'a [NodeId],
) -> Result<Vec<NodeId>> {
    let mut marks = vec![Mark::New; network.node_count()];
    let mut order = Vec::with_capacity(network.node_count());
    // Depth first, on a stack of our own: a path may be millions of nodes long.
    let mut path = Vec::new();
    for start in network.nodes() {
        if marks[start as usize] == Mark::New {
            marks[start as usize] = Mark::OnPath;
            path.push((start, candidates(start).iter()));
        }
        while let Some((node, unvisited)) = path.last_mut() {
            match unvisited.next().map(|&next| (next, marks[next as usize])) {
                Some((_, Mark::Done)) => {}
                Some((next, Mark::New)) => {
                    marks[next as usize] = Mark::OnPath;
                    path.push((next, candidates(next).iter()));
                }
                Some((next, Mark::OnPath)) => {
                    let circle = path.iter().map(|step| step.0).skip_while(|&node| node != next);
                    let names = circle.chain([next]).map(|node| network.name(node).into_owned());
                    return Err(Error::Loop(names.collect()));
                }
                None => {
                    marks[*node as usize] = Mark::Done;
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}
