"""Frames written by hand from the manual's wire formats, with a value for every field."""

import struct
import subprocess
import tempfile
import unittest
from ipaddress import IPv4Address
from pathlib import Path

from samples import FLOODS, SAMPLES
from tshark import Fields, dissect, faults, ip_packet, write_capture

PLUGIN = Path.home() / ".local/lib/wireshark/plugins/anypath"
INSIDE = ip_packet("10.0.0.1", "10.0.0.9", 17, struct.pack("!HHHH", 40000, 9, 12, 0) + b"abcd")
OWN_PROTOCOL = """
local function read(r)
    r:kind("token")
    r:take("holder")
end
return { code = 48, name = "ring", fields = { holder = { "ipv4", "Holder" } }, read = read }
"""


def header(code: int, message: bytes) -> bytes:
    return struct.pack("!BBHH", 1, code, 6 + len(message), 258) + message


def frame(content: bytes) -> bytes:
    return ip_packet("10.0.0.5", "224.0.0.109", 253, content)


def read_cut(frames: list[tuple[bytes, int]]) -> list[Fields]:
    with tempfile.NamedTemporaryFile() as file:
        write_capture(Path(file.name), frames)
        dissected = dissect(Path(file.name))
    assert len(dissected) == len(frames)
    return dissected


def read(contents: list[bytes]) -> list[Fields]:
    return read_cut([(frame(content), len(frame(content))) for content in contents])


def core_accepts(headers: list[bytes]) -> list[bool]:
    text = "\n".join(one.hex() for one in headers)
    described = subprocess.check_output(["describe-frames"], input=text, text=True)
    return ["malformed" not in line for line in described.splitlines()]


HEADERS = [header(sample.code, sample.message) for sample in SAMPLES]


class Formats(unittest.TestCase):
    def test_the_core_accepts_the_samples(self) -> None:
        self.assertEqual(core_accepts(HEADERS), [True] * len(HEADERS))

    def test_each_field_has_its_value_and_the_packet_or_mixture_follows(self) -> None:
        for sample, fields in zip(SAMPLES, read([one + INSIDE for one in HEADERS]), strict=True):
            with self.subTest(sample.message.hex()):
                shown = {name: " ".join(fields.get(name, [])) for name in sample.fields}
                self.assertEqual(shown, sample.fields)
                self.assertEqual(faults(fields), set())
                if sample.mixed:
                    self.assertEqual(fields["frame.protocols"], ["raw:ip:anypath"])
                    self.assertEqual(fields["anypath.mixture"], [INSIDE.hex(":")])
                else:
                    self.assertEqual(fields["ip.dst"], ["224.0.0.109", "10.0.0.9"])
                    self.assertEqual(fields["udp.srcport"], ["40000"])

    def test_the_samples_leave_no_field_out(self) -> None:
        glossary = subprocess.run(["tshark", "-G", "fields"], capture_output=True, text=True)
        rows = [line.split("\t") for line in glossary.stdout.splitlines() if "\tanypath." in line]
        declared = {row[2] for row in rows if row[3] != "FT_NONE"}
        checked = {name for sample in SAMPLES for name in sample.fields}
        self.assertEqual(declared - checked, {"anypath.message", "anypath.mixture"})

    def test_an_unknown_protocol_shows_its_envelope_bytes_and_packet(self) -> None:
        for code, fields in zip(
            (48, 63), read([header(code, b"\x45\x02") + INSIDE for code in (48, 63)]), strict=True
        ):
            self.assertEqual(fields["anypath.protocol"], [str(code)])
            self.assertEqual(fields["anypath.counter"], ["258"])
            self.assertEqual(fields["anypath.message"], ["45:02"])
            self.assertEqual(fields["udp.dstport"], ["9"])
            self.assertEqual(faults(fields), set())

    def test_an_unknown_protocol_may_have_beacons_no_message_or_another_payload(self) -> None:
        beacon, empty = read([header(0x80 | 48, bytes([0, 0, 7, 0, 0])), header(48, b"") + b"\x07"])
        self.assertEqual(beacon["anypath.beacon.interval"], ["70"])
        self.assertEqual(empty["data.data"], ["07"])
        self.assertEqual(faults(beacon) | faults(empty), set())

    def test_one_file_adds_a_protocol(self) -> None:
        file = PLUGIN / "protocols/ring.lua"
        file.write_text(OWN_PROTOCOL)
        self.addCleanup(file.unlink)
        [fields] = read([header(48, IPv4Address("10.0.0.7").packed) + INSIDE])
        self.assertEqual(fields["anypath.kind"], ["token"])
        self.assertEqual(fields["anypath.ring.holder"], ["10.0.0.7"])
        self.assertEqual(fields["udp.dstport"], ["9"])

    def test_another_experiment_on_our_protocol_number_is_left_alone(self) -> None:
        [fields] = read([b"\x02" + HEADERS[0][1:]])
        self.assertEqual(fields["frame.protocols"], ["raw:ip:data"])

    def test_an_experiment_over_ipv6_is_left_alone(self) -> None:
        packet = struct.pack("!IHBB32x", 6 << 28, len(HEADERS[0]), 253, 64) + HEADERS[0]
        [fields] = read_cut([(packet, len(packet))])
        self.assertEqual(fields["frame.protocols"], ["raw:ipv6:data"])
        self.assertEqual(faults(fields), set())


class Damage(unittest.TestCase):
    def test_a_capture_cut_anywhere_is_marked_as_that(self) -> None:
        frames = [frame(one + INSIDE) for one in [*HEADERS, header(48, b"abc")]]
        cuts = [(whole, size) for whole in frames for size in range(21, len(whole))]
        for (whole, size), fields in zip(cuts, read_cut(cuts), strict=True):
            self.assertIn("anypath.truncated", fields, (whole.hex(), size))
            # Wireshark's IP has its own word for a packet inside that lacks its end.
            allowed = {"_ws.malformed"} if size > len(whole) - len(INSIDE) else set()
            self.assertEqual(faults(fields) - allowed, set(), (whole.hex(), size))

    def test_a_frame_or_message_of_the_wrong_length_or_type_is_malformed(self) -> None:
        contents = [one[:size] for one in HEADERS for size in range(1, len(one))]
        cuts = [
            header(code, message[:size])
            for code, message, *_ in SAMPLES
            for size in range(len(message))
        ]
        # ExOR's data without its ticket is a map, and the two notes can be cut to bare posts.
        sound = dict(zip(cuts, core_accepts(cuts), strict=True))
        self.assertEqual(sum(sound.values()), 3)
        contents += [cut + INSIDE for cut in cuts if not sound[cut]]
        contents += [header(code, message + b"\0") for code, message, *_ in SAMPLES]
        contents += [header(code, FLOODS[0].message) for code in (10, 11)]
        # The unicast protocol's CTS, whose type these protocols keep for themselves.
        contents += [header(code, b"\x0d" + bytes(16)) for code in range(8, 14)]
        contents += [header(code, b"\x1f" + bytes(40)) for code in (1, 2, 3, 5)]
        contents.append(bytes([1, 48, 0, 5, 0, 0]))
        for content, fields in zip(contents, read(contents), strict=True):
            self.assertEqual(faults(fields), {"anypath.malformed", "_ws.malformed"}, content.hex())

    def test_no_changed_byte_gives_an_error_of_lua(self) -> None:
        contents = [
            one[:at] + bytes([value]) + one[at + 1 :] + INSIDE
            for one in HEADERS
            for at in range(1, len(one))
            for value in (0, 0xFF, one[at] ^ 1)
        ]
        for content, fields in zip(contents, read(contents), strict=True):
            self.assertIn("anypath.version", fields)
            self.assertNotIn("_ws.lua.error", fields, content.hex())
