use std::time::Duration;

use crate::protocol::kit::{Address, Context, Fate, Host, Outgoing};

/// What one broadcast of so many bytes takes on an idle medium, with the wait before it.
pub fn frame_time(host: &Host, bytes: usize) -> Duration {
    host.timing.airtime(bytes) + host.timing.gap + host.timing.backoff / 2
}

/// Gives the radio one frame at a time, so that each is chosen as late as can be.
pub struct Gate<E> {
    /// The frame, when it was handed over, and what the protocol must know when it lands.
    flight: Option<(u64, Duration, E)>,
    patience: Duration,
}

impl<E> Gate<E> {
    pub fn new(patience: Duration) -> Self {
        Self { flight: None, patience }
    }

    pub fn errand(&self) -> Option<&E> {
        self.flight.as_ref().map(|(.., errand)| errand)
    }

    pub fn is_free(&self) -> bool {
        self.flight.is_none()
    }

    pub fn pass(&mut self, host: &mut Host, message: Outgoing, errand: E) {
        self.flight = Some((host.transmit(message), host.now, errand));
    }

    /// Takes the frame back, if the MAC can. It lands all the same.
    pub fn recall(&self, host: &mut Host) {
        self.flight.iter().for_each(|&(frame, ..)| host.cancel(frame));
    }

    /// Takes the radio's word on any frame, and returns the errand if that ends it.
    pub fn land(&mut self, frame: u64, fate: Fate) -> Option<E> {
        let ends = |(flying, ..): &mut (u64, _, _)| {
            *flying == frame && !matches!(fate, Fate::Attempted(_))
        };
        self.flight.take_if(ends).map(|(.., errand)| errand)
    }

    /// Holds an attempt of the frame that drew no acknowledgement against its link.
    pub fn unanswered(&self, cx: &mut Context<'_>, neighbour: Address) {
        if let Some((_, since, _)) = self.flight {
            cx.knowledge.unanswered(neighbour, since);
        }
    }

    /// A frame that the radio should have reported long ago, and that is to count as failed.
    pub fn overdue(&self, host: &mut Host) -> Option<u64> {
        self.deadline().filter(|&at| at <= host.now)?;
        self.recall(host);
        self.flight.as_ref().map(|&(frame, ..)| frame)
    }

    pub fn deadline(&self) -> Option<Duration> {
        self.flight.as_ref().map(|(_, since, _)| *since + self.patience)
    }
}
