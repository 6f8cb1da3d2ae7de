//! Runs four nodes through a series of steps: traffic, changes of links, and frames that are forged,
//! damaged or replayed.
#![no_main]

mod mesh;

use std::sync::LazyLock;
use std::time::Duration;

use anypath::network::Position;
use anypath::protocol::{
    BROADCAST, Event, Instants, Protocol, Reception, Settings, Setup, describe_header,
    header_length,
};
use mesh::{Mesh, NODES, Signal, Station};

const GROUP: u32 = 0xE000_0000;
/// Long enough for links to be measured and flooded.
const WARM_UP: Duration = Duration::from_millis(2500);
/// It keeps each input quick.
const MOST_FRAMES: usize = 400;
const LONGEST_LOAN: u32 = 70;

/// Deliveries in thirds: a line, a line with weak short cuts, a diamond, and a star round node 1.
const LAYOUTS: [[[u8; NODES]; NODES]; 4] = [
    [[0, 3, 0, 0], [3, 0, 3, 0], [0, 3, 0, 3], [0, 0, 3, 0]],
    [[0, 3, 1, 0], [3, 0, 3, 1], [1, 3, 0, 3], [0, 1, 3, 0]],
    [[0, 2, 2, 0], [2, 0, 3, 2], [2, 3, 0, 2], [0, 2, 2, 0]],
    [[0, 3, 0, 0], [3, 0, 3, 3], [0, 3, 0, 0], [0, 3, 0, 0]],
];

static PROTOCOLS: LazyLock<Vec<Protocol>> = LazyLock::new(|| match std::env::var("PROTOCOLS") {
    Ok(names) => names.split(',').map(|name| name.parse().unwrap()).collect(),
    Err(_) => Protocol::ALL.to_vec(),
});

struct Run {
    mesh: Mesh,
    settings: Settings,
    setup: Setup,
}

impl Run {
    fn new(choice: u8, variant: u8) -> Self {
        let protocol = PROTOCOLS[usize::from(choice) % PROTOCOLS.len()];
        let (mut settings, mut setup) = (Settings::new(protocol), Setup::new(0, 0));
        for parameter in protocol.parameters() {
            let pick = |values: &[&'static str]| values[usize::from(variant >> 4) % values.len()];
            let value = match parameter.name {
                "Coordination" => pick(parameter.choices),
                "BatchSize" => pick(&["4", "1", "12", "32"]),
                _ => continue,
            };
            settings.set(parameter.name, value).unwrap();
        }
        (setup.mac.link_unicast, setup.mac.overhearing, setup.mac.cancelling) = (true, true, true);
        let needs_instants = settings.get("Coordination").is_ok_and(|scheme| scheme == "mac");
        setup.mac.instants = (needs_instants || variant & 4 != 0).then(Instants::default);
        // Forged frames can then guess a number, and the numbers soon wrap.
        setup.first_sequence = Some(u32::MAX - 2);
        let stations = std::array::from_fn(|node| start(&settings, &setup, node, Duration::ZERO));
        let mut mesh = Mesh::new(stations, LAYOUTS[usize::from(variant & 3)]);
        if variant & 8 == 0 {
            mesh.run(WARM_UP, MOST_FRAMES);
        }
        Self { mesh, settings, setup }
    }

    /// A step is four bytes, and a forged message after them.
    fn step(&mut self, [step, flags, a, b]: [u8; 4], rest: &mut &[u8]) {
        let (node, other) = (usize::from(step & 3), usize::from(step >> 2 & 3));
        let mut reception = Reception::default();
        (reception.overheard, reception.snr_db) = (flags & 0x10 != 0, Some(a.into()));
        match step >> 4 & 7 {
            0 => self.send(node, other, flags, a),
            1 => {
                self.send(node, other, flags, a);
                self.send(other, node, flags, b);
            }
            2 => {
                let body = rest.split_off(..rest.len().min(b.into())).unwrap();
                // The envelope is made valid, or few inputs would get past it.
                let length = (body.len() as u16 + 6).to_be_bytes();
                let code = self.settings.protocol().code() | flags & 0x80;
                let header = [&[1, code], &length, &[0, a], body].concat();
                describe_header(&header);
                let payload = (flags & 0x40 != 0).then(|| self.size(flags >> 2));
                self.mesh.hear(node, &Signal { from: other, header, payload }, reception);
            }
            3 => {
                if let Some(mut signal) = self.mesh.recent.get(usize::from(flags >> 2)).cloned() {
                    signal.damage(a, b);
                    describe_header(&signal.header);
                    self.mesh.hear(node, &signal, Reception::default());
                }
            }
            4 => {
                self.mesh.faults.extend((0..step & 15).map(|_| None));
                self.mesh.faults.push_back(Some((a, b)));
            }
            5 => (self.mesh.links[node][other], self.mesh.links[other][node]) = (a & 3, b & 3),
            6 => self.change(node, a, b),
            _ => self.mesh.run(Duration::from_millis(50) * a.into(), MOST_FRAMES),
        }
        let time = Duration::from_millis([0, 2, 20, 700][usize::from(flags & 3)]);
        match step & 0x80 {
            0 => self.mesh.run(time, MOST_FRAMES),
            _ => self.mesh.wait(time),
        }
    }

    fn size(&self, choice: u8) -> u32 {
        [100, 1, 1000, self.mesh.stations[0].node.max_payload() as u32][usize::from(choice & 3)]
    }

    fn send(&mut self, from: usize, to: usize, flags: u8, count: u8) {
        let destination = match self.settings.protocol().is_multicast() {
            _ if flags >> 5 == 7 => BROADCAST,
            true => GROUP,
            false => to as u32,
        };
        let (bytes, hop_limit) = (self.size(flags >> 2), if flags >> 5 == 6 { 2 } else { 64 });
        for _ in 0..count & 31 {
            let payload = self.mesh.stations[from].lend(bytes);
            let payload = if flags & 0x10 != 0 { payload.in_order() } else { payload };
            self.mesh.handle(from, Event::Send { destination, payload, hop_limit });
        }
    }

    fn change(&mut self, node: usize, what: u8, value: u8) {
        let event = match what & 7 {
            0 => Event::Join(GROUP),
            1 => Event::Leave(GROUP),
            2 => Event::Forwarding(value & 1 == 0),
            3 => Event::Moved(Position::new(value.into(), 1.0)),
            4 => Event::Subnets(&[(u32::from(value) << 8, 24)]),
            5 => Event::DropShare(f64::from(value) / 255.0),
            6 => Event::Garbled,
            _ => {
                self.mesh.stations[node] = start(&self.settings, &self.setup, node, self.mesh.now);
                return;
            }
        };
        self.mesh.handle(node, event);
    }

    fn finish(mut self) {
        for Station { node, .. } in &mut self.mesh.stations {
            node.routing_table(self.mesh.now).expect("no frame spoils the table");
        }
        for _ in 0..LONGEST_LOAN {
            self.mesh.wait(Duration::from_secs(1));
            if self.mesh.stations.iter().all(|station| station.lent.is_empty()) {
                return;
            }
        }
        panic!("never released");
    }
}

fn start(settings: &Settings, common: &Setup, node: usize, now: Duration) -> Station {
    let mut setup = common.clone();
    (setup.address, setup.seed) = (node as u32, node as u64 + now.as_nanos() as u64);
    let mut station = Station::new(settings, setup, now);
    station.handle(now, Event::Moved(Position::new(50.0 * node as f64, 1.0)));
    if node != 1 {
        station.handle(now, Event::Join(GROUP));
    }
    station
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    header_length(input);
    describe_header(input);
    let Some((&[choice, variant, traffic], mut rest)) = input.split_first_chunk() else { return };
    let mut run = Run::new(choice, variant);
    // Packets are coded only where flows cross, which random steps seldom arrange.
    for (end, count) in [(2, traffic & 15), (3, traffic >> 4)] {
        run.send(0, end, 0, count);
        run.send(end, 0, 0, count);
    }
    while let Some((&step, tail)) = rest.split_first_chunk()
        && run.mesh.frames < MOST_FRAMES
    {
        rest = tail;
        run.step(step, &mut rest);
    }
    run.finish();
});
