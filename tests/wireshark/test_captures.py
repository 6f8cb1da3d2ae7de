"""anypath-sim's capture files, against the core's own reading of each frame."""

import subprocess
import tempfile
import unittest
from pathlib import Path

from phrases import expected
from tshark import Fields, dissect, faults

SIZE = 100
SOURCE = "10.0.0.1"
NETWORK = ["--layout=grid", "--nodes=9", "--diagonal=330", "--knowledge=measured", "--warmup=6"]
TRAFFIC = ["--packets=100", f"--size={SIZE}", "--interval=0.05", "--two-rate=false"]
BURST = ["--packets=20", "--interval=0.002"]


def capture(*options: str) -> list[Fields]:
    """What the middle node sends and hears, with the bytes of each field."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["anypath-sim", *NETWORK, *TRAFFIC, f"--pcap={folder}/run", *options]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return dissect(Path(folder, "run-4-0.pcap"), "-x")


class Captures(unittest.TestCase):
    def check(self, options: list[str], code: int, kinds: set[str]) -> list[Fields]:
        frames = capture(*options)
        self.assertEqual([frame for frame in frames if faults(frame)], [])
        ours = [frame for frame in frames if "253" in frame.get("ip.proto", [])]
        self.assertEqual({frame["anypath.protocol"][0] for frame in ours}, {str(code)})
        self.assertLessEqual(kinds, {frame["anypath.kind"][0] for frame in ours})

        text = "\n".join(frame["anypath_raw"][0] for frame in ours)
        lines = subprocess.check_output(["describe-frames"], input=text, text=True).splitlines()
        for frame, line in zip(ours, lines, strict=True):
            self.check_header(frame, line)
            self.check_packet(frame)
        return ours

    def check_header(self, frame: Fields, line: str) -> None:
        said = expected(line)
        self.assertEqual({name: frame.get(name, []) for name in said}, said, line)

    def check_packet(self, frame: Fields) -> None:
        [kind] = frame["anypath.kind"]
        if kind == "coded" or "anypath.more.coefficients" in frame:
            self.assertEqual(frame["ip.src"], frame["anypath.transmitter"])
            self.assertEqual(len(frame["anypath.mixture"][0].split(":")), 20 + 8 + SIZE)
        elif kind in ("data", "flood", "query"):
            # Only the runs of COPE and CORE have more than one flow.
            [source] = frame["anypath.origin"] if "anypath.bytes" in frame else [SOURCE]
            self.assertEqual(frame["ip.src"], [*frame["anypath.transmitter"], source])
            self.assertEqual(frame["udp.length"], [str(8 + SIZE)])
        else:
            self.assertEqual(frame["ip.dst"], ["224.0.0.109"])

    def test_the_broadcast_schemes(self) -> None:
        for scheme, kinds in {"ideal": set(), "timer": set(), "ack": {"ack"}}.items():
            with self.subTest(scheme):
                self.check([f"--coordination={scheme}"], 1, {"beacon", "data", *kinds})

    def test_the_handshakes_at_the_network_layer(self) -> None:
        for option, code, kinds in [
            ("--coordination=sdf", 1, {"ack", "order", "confirm"}),
            ("--coordination=rts-cts", 1, {"rts", "cts", "ack"}),
            ("--protocol=soar", 6, {"ack"}),
            ("--protocol=geraf", 7, {"rts", "continue", "cts", "ack"}),
        ]:
            with self.subTest(option):
                self.check([option, "--instants=false"], code, {"beacon", "data", *kinds})

    def test_link(self) -> None:
        frames = self.check(["--coordination=link"], 1, {"beacon", "data"})
        data = [frame for frame in frames if frame["anypath.kind"] == ["data"]]
        self.assertEqual({frame["anypath.unicast.handover"][0] for frame in data}, {"1"})

    def test_overhear(self) -> None:
        # It broadcasts over poor links, and needs receipts only under load.
        burst = ["--coordination=overhear", "--diagonal=200", "--interval=0.001"]
        names = set().union(*self.check(burst, 1, {"beacon", "data", "report"}))
        self.assertLessEqual({"anypath.unicast.hold", "anypath.unicast.receipt.first"}, names)

    def test_morp(self) -> None:
        self.check(["--protocol=morp"], 2, {"beacon", "data", "ack", "forwarding"})

    def test_mstor(self) -> None:
        frames = self.check(["--protocol=mstor"], 5, {"beacon", "data", "ack", "costs"})
        self.assertIn("anypath.mstor.node", set().union(*frames))

    def test_odmrp(self) -> None:
        self.check(["--protocol=odmrp"], 3, {"query", "reply", "data"})

    def test_admr(self) -> None:
        self.check(["--protocol=admr"], 4, {"flood", "join", "data", "keep-alive"})

    def test_exor(self) -> None:
        frames = self.check(["--protocol=exor", *BURST], 8, {"beacon", "data", "map", "ack"})
        self.assertIn("anypath.beacon.state.neighbour", set().union(*frames))

    def test_more_and_its_multicasts(self) -> None:
        for code, name in enumerate(["more", "more-multicast", "pacifier"], 9):
            with self.subTest(name):
                frames = self.check([f"--protocol={name}", *BURST], code, {"data", "ack"})
                self.assertIn("anypath.more.forwarder", set().union(*frames))

    def test_cope_and_core(self) -> None:
        for code, name in enumerate(["cope", "core"], 12):
            with self.subTest(name):
                options = [f"--protocol={name}", "--flows=6", *BURST]
                frames = self.check(options, code, {"data", "coded", "control"})
                self.assertIn("anypath.report.last", set().union(*frames))
