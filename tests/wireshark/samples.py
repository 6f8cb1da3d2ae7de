"""A message of every kind, and what its fields must show."""

from typing import NamedTuple


class Sample(NamedTuple):
    code: int
    """The envelope's second byte."""
    message: bytes
    fields: dict[str, str]
    mixed: bool = False
    """What follows the header is a mixture, and no packet."""


def sample(code: int, own: str, *parts: tuple[str, str]) -> Sample:
    """Each part is bytes in hexadecimal, and NAME=VALUE for their fields.

    A name that starts with a dot is under `own`. One that comes again gets a further value.
    """
    values: dict[str, list[str]] = {}
    for _, expected in parts:
        for name, value in (pair.split("=") for pair in expected.split()):
            prefix = f"anypath.{own}" if name.startswith(".") else "anypath."
            values.setdefault(prefix + name, []).append(value)
    message = bytes.fromhex("".join(digits for digits, _ in parts))
    return Sample(code, message, {name: " ".join(each) for name, each in values.items()})


PACKET = ("0a000001 0a000009 f0000102", "origin=10.0.0.1 destination=10.0.0.9 sequence=4026532098")
JOURNEY = ("02 40 012c", "hops=2 hop_limit=64 .age=300")
DISTANCE = (
    "0005 40000000 3fc00000 3e800000",
    "distance.sequence=5 distance.etx=2 distance.cost=1.5 distance.metric=0.25",
)
RECEIPT = (
    "4100 00000100 0003 02 8001",
    ".receipt.level=16640 .receipt.first=256 .receipt.run=3 .receipt.bits=80:01",
)

UNICAST = [
    sample(
        1,
        "unicast",
        ("", "version=1 protocol=1 is_beacon=0 uncounted=0 length=55 counter=258"),
        ("", "transmitter=10.0.0.5"),
        ("a1", "kind=data .type=1 .has_distance=1 .handover=0 .has_predecessor=1"),
        PACKET,
        JOURNEY,
        ("0003 4100 05 02", ".predecessor=3 .level=16640 .audible=5 count=2"),
        ("0a000009 4000", "candidate=10.0.0.9 .candidate_level=16384"),
        ("0a000007 4040", "candidate=10.0.0.7 .candidate_level=16448"),
        DISTANCE,
    ),
    sample(
        1,
        "unicast",
        ("82", "kind=ack"),
        PACKET,
        ("0a000003 0a000007 0101", ".sender=10.0.0.3 .holder=10.0.0.7 .holder_level=257"),
        DISTANCE,
    ),
    sample(
        1,
        "unicast",
        ("03 0a000001 ffffffff 00000007", "kind=flood destination=255.255.255.255"),
        JOURNEY,
        ("02 0a000004 0a000006", ".missing=10.0.0.4 .missing=10.0.0.6"),
    ),
    sample(
        0x41,
        "unicast",
        ("", "protocol=1 uncounted=1 counter="),
        ("40", "kind=data .handover=1 .congested=0 .has_receipt=0 .has_overhearers=0"),
        PACKET,
        JOURNEY,
        ("4100", ".level=16640"),
    ),
    sample(
        1,
        "unicast",
        ("fc", "kind=data .congested=1 .has_receipt=1 .has_overhearers=1"),
        PACKET,
        JOURNEY,
        ("0003 4100 0064 4040", ".predecessor=3 .level=16640 .hold=5000 .backstop_level=16448"),
        ("01 0a000009 4000", "candidate=10.0.0.9 .candidate_level=16384"),
        RECEIPT,
        DISTANCE,
    ),
    sample(
        1,
        "unicast",
        ("84 0a000001 0a000009", "kind=report origin=10.0.0.1 destination=10.0.0.9"),
        ("38", ".pause.voice=0 .pause.video=0 .pause.best_effort=1 .pause.background=1"),
        RECEIPT,
        DISTANCE,
    ),
    sample(
        1,
        "unicast",
        ("04 0a000001 0a000009", "kind=report"),
        ("a0", ".pause.voice=1 .pause.video=0 .pause.best_effort=1 .pause.background=0"),
    ),
]

BEACONS = [
    sample(
        0x81,
        "beacon",
        ("", "kind=beacon protocol=1 is_beacon=1"),
        ("10 0001 00", ".has_report=0 .not_forwarding=1 .interval=10"),
        ("01 0a000009", ".advert.destination=10.0.0.9"),
        DISTANCE,
        ("40 02", ".advert.has_prefixes=1 .advert.group_count=0"),
        ("00000000 00", ".prefix.address=0.0.0.0 .prefix.is_hole=0 .prefix.length=0"),
        ("0a000000 88", ".prefix.address=10.0.0.0 .prefix.is_hole=1 .prefix.length=8"),
    ),
    sample(
        0x82,
        "beacon",
        ("", "kind=beacon protocol=2 is_beacon=1"),
        ("e0 012c", ".has_position=1 .has_report=1 .has_signals=1 .interval=3000"),
        ("3f800000 c0000000 40400000", ".x=1 .y=-2 .z=3"),
        ("0a000002 0a0000ff 02", ".first=10.0.0.2 .last=10.0.0.255"),
        ("0a000004 ff", ".neighbour=10.0.0.4 .delivery=1"),
        ("0a000006 33", ".neighbour=10.0.0.6 .delivery=0.2"),
        ("1e fe", ".signal=30 .signal=-2"),
        ("01 0a000008", ".request.destination=10.0.0.8"),
        ("03 0003", ".request.has_sequence=1 .request.near=1 .request.sequence=3"),
        ("0a000002 0109", ".request.asker=10.0.0.2 .request.number=265"),
        ("02 0a000009", ".advert.destination=10.0.0.9"),
        DISTANCE,
        ("82", ".advert.has_position=1 .advert.group_count=2"),
        ("40800000 40a00000 40c00000", ".advert.x=4 .advert.y=5 .advert.z=6"),
        ("e1000001 e1000002", ".advert.group=225.0.0.1 .advert.group=225.0.0.2"),
        ("0a00000a", ".advert.destination=10.0.0.10"),
        ("0007" + "7f800000" * 3, "distance.sequence=7"),
        ("", "distance.etx=inf distance.cost=inf distance.metric=inf"),
        ("00", ".advert.has_position=0 .advert.group_count=0"),
    ),
]

LINK_STATE = [
    sample(
        0x88,
        "beacon",
        ("0c 0001 00 00 02", "kind=beacon .has_states=1 .wants_states=1"),
        ("0a000009 0102", ".state.origin=10.0.0.9 .state.sequence=258"),
        ("80", ".state.has_position=1 .state.not_forwarding=0"),
        ("3f800000 c0000000 40400000", ".state.x=1 .state.y=-2 .state.z=3"),
        ("01 0a000004 33 00", ".state.neighbour=10.0.0.4 .state.delivery=0.2"),
        ("0a000008 0003", ".state.origin=10.0.0.8 .state.sequence=3"),
        ("10 00", ".state.has_position=0 .state.not_forwarding=1"),
        ("01 0a010000 10", ".state.subnet=10.1.0.0 .state.subnet_length=16"),
    ),
    sample(0x88, "beacon", ("04 0001 00 00", ".has_states=0 .wants_states=1")),
]

MORP_COMMON = (
    "0a000001 e1000002 00000304 0a000005 00000006",
    "origin=10.0.0.1 destination=225.0.0.2 sequence=772"
    " .handshake.sender=10.0.0.5 .handshake.number=6",
)
CAUSE = ("0a000007 00000008", ".cause.sender=10.0.0.7 .cause.number=8")
BINDING = (
    "0a000009 01 02 0a00000b 0a00000c",
    ".forwarder=10.0.0.9 .rank=1 .member=10.0.0.11 .member=10.0.0.12",
)

MORP = [
    sample(
        2,
        "morp",
        ("01", "kind=data .type=1"),
        MORP_COMMON,
        CAUSE,
        (
            "03 40 02 0a000009 0a00000a",
            "hops=3 hop_limit=64 candidate=10.0.0.9 candidate=10.0.0.10",
        ),
    ),
    sample(2, "morp", ("02", "kind=ack"), MORP_COMMON),
    sample(2, "morp", ("03", "kind=forwarding"), MORP_COMMON, CAUSE, ("02", ""), BINDING, BINDING),
    sample(2, "morp", ("04", "kind=reminder"), MORP_COMMON, BINDING),
    sample(2, "morp", ("05", "kind=confirm .broadcasting=0"), MORP_COMMON),
    sample(2, "morp", ("ea", "kind=ack .broadcasting=1 .crowding=13 .type=2"), MORP_COMMON),
]

MSTOR = [
    sample(
        5,
        "mstor",
        ("01 0a000002 e1000002 00000304", ".type=1 .source=10.0.0.2 .group=225.0.0.2 .number=772"),
        ("03 3f 82", ".hops=3 .hop_limit=63 .to_member=1 .nodes=2"),
        ("0a00000b 00", ".node=10.0.0.11 .is_member=0 .parent=0"),
        ("0a00000c 81", ".node=10.0.0.12 .is_member=1 .parent=1"),
        ("01", "kind=data unicast.type=1"),
        PACKET,
        ("02 40 012c 4100 05", "hops=2 hop_limit=64 unicast.level=16640"),
        ("01 0a000009 4000", "candidate=10.0.0.9"),
    ),
    sample(
        5,
        "mstor",
        ("02 02", ".type=2 kind=ack"),
        PACKET,
        ("0a000003 0a000007 0101", "unicast.sender=10.0.0.3 unicast.holder=10.0.0.7"),
    ),
    sample(
        5,
        "mstor",
        ("03 0a000002 e1000002 00000304", "kind=costs origin=10.0.0.2 destination=225.0.0.2"),
        ("1f 01 0a00000b 3fc00000", ".ttl=31 count=1 .member=10.0.0.11 .cost=1.5"),
    ),
]

CARRIER = (
    "00 09 01 e1000002 00000304 0a000001 0a000005",
    "reserved=00 .ttl=9 hops=1 destination=225.0.0.2 sequence=772 origin=10.0.0.1"
    " .previous_hop=10.0.0.5",
)

ODMRP = [
    sample(3, "odmrp", ("01", "kind=query .type=1"), CARRIER),
    sample(3, "odmrp", ("03", "kind=data"), CARRIER),
    sample(
        3,
        "odmrp",
        ("02 02 80 01", "kind=reply .r=1 .f=0 .asking=1"),
        ("e1000002 0a000005 00000006", ".group=225.0.0.2 .sender=10.0.0.5 .number=6"),
        ("0a000007 0a000003", ".source=10.0.0.7 .next_hop=10.0.0.3"),
        ("0a000008 0a000009", ".source=10.0.0.8 .next_hop=10.0.0.9"),
    ),
    sample(
        3, "odmrp", ("04000000 e1000002 0a000007", "kind=ack .group=225.0.0.2 .source=10.0.0.7")
    ),
    sample(
        3,
        "odmrp",
        ("05 01 03 00 e1000002", "kind=detour .ttl=3 .group=225.0.0.2"),
        ("0a000005 00000006 0a000007", ".seeker=10.0.0.5 .number=6 .source=10.0.0.7"),
    ),
]


def admr(kind: str, destination: tuple[str, str], *options: tuple[str, str]) -> Sample:
    length = len(bytes.fromhex("".join(digits for digits, _ in options)))
    return sample(
        4,
        "admr",
        ("0a000001", f"kind={kind} origin=10.0.0.1"),
        destination,
        (f"40 {length:02x} abcd", f".ttl=64 .options_length={length} .epoch=43981"),
        *options,
    )


def source_information(ack_only: int) -> tuple[str, str]:
    return (
        f"02 0d 0708 03 010203 05 02 {ack_only << 7:02x} 0a000009",
        f".id=1800 hops=3 .interval=66051 .keep_alives=5 .factor=2 .ack_only={ack_only}"
        " .previous_hop=10.0.0.9",
    )


FLOOD = ("ffffffff", "destination=255.255.255.255")
TREE = ("e1000002", "destination=225.0.0.2")
NODE = ("0a000004", "destination=10.0.0.4")
GROUP = ("08 06 0000 e1000002", ".group=225.0.0.2")
NUMBER = ("0a 04 00000006", "sequence=6")
PADDING = ("000000", ".padding=00:00:00")

ADMR = [
    admr("flood", FLOOD, source_information(0), GROUP, NUMBER, PADDING),
    admr("data", TREE, source_information(0), NUMBER, PADDING),
    admr("keep-alive", NODE, source_information(0), GROUP, ("00", "")),
    admr("ack", TREE, source_information(1), ("00", "")),
    admr(
        "join",
        NODE,
        ("03 07", ".option=3 .option_length=7"),
        ("0708 e1000002 80", ".answers=1800 .group=225.0.0.2 .mobile=1"),
        PADDING,
    ),
    admr(
        "solicitation",
        FLOOD,
        ("04 07 0708 e1000002 03", ".id=1800 .group=225.0.0.2 hops=3"),
        ("09 06 0000 0a000004", ".source=10.0.0.4"),
        PADDING,
    ),
    admr(
        "repair-notification",
        TREE,
        ("05 0a 0708 0a000004 0a000009", ".id=1800 .source=10.0.0.4 .parent=10.0.0.9"),
    ),
    admr(
        "reconnect",
        FLOOD,
        ("06 0b 0708 e1000002 0a000004 03", ".id=1800 .group=225.0.0.2 .source=10.0.0.4 hops=3"),
        PADDING,
    ),
    admr("reconnect-reply", NODE, ("07 06 0000 e1000002", ".group=225.0.0.2")),
]

SENDER = ("0a000003", ".sender=10.0.0.3")
HOLDER = ("0a000007 0101", ".holder=10.0.0.7 .holder_level=257")
NOTED = [
    ("11", "kind=data unicast.has_note=1"),
    PACKET,
    ("02 40 012c 4100 05 00", "hops=2 unicast.level=16640"),
]

SCHEMES = [
    sample(1, "unicast", *NOTED, ("02 0506", ".note=05:06")),
    sample(1, "unicast", ("08", "kind=ack .type=8"), PACKET, SENDER, HOLDER),
    sample(1, "unicast", ("09", "kind=verdict"), PACKET, SENDER, HOLDER),
    sample(1, "unicast", ("0a", "kind=confirm"), PACKET, SENDER, HOLDER),
    sample(1, "unicast", ("0b", "kind=order"), PACKET, SENDER, ("0a000007", ".forwarder=10.0.0.7")),
    sample(
        1,
        "unicast",
        ("0c", "kind=rts"),
        PACKET,
        SENDER,
        ("0201 01 0a000007", ".bytes=513 candidate=10.0.0.7"),
    ),
    sample(1, "unicast", ("0d", "kind=cts"), PACKET, SENDER),
]

SELECTIVE = [
    ("0a000002 0a000008 00000304", ".origin=10.0.0.2 .destination=10.0.0.8 .first=772"),
    ("4001 05" + "00" * 31, ".level=16385 .map=05" + ":00" * 31),
]

SOAR = [
    sample(6, "soar", ("08 01", "kind=ack .type=8 count=1"), *SELECTIVE),
    sample(6, "soar", *NOTED, ("2e", ""), *SELECTIVE),
]

GERAF = [
    sample(7, "geraf", (kind, f"kind={name} .type={int(kind, 16)}"), PACKET, SENDER, rest)
    for kind, name, rest in [
        (
            "08",
            "rts",
            (
                "01 0201 3f800000 40000000 40400000 40800000 40a00000 c0000000",
                ".region=1 .bytes=513 .x=1 .y=2 .z=3 .target.x=4 .target.y=5 .target.z=-2",
            ),
        ),
        ("09", "continue", ("02 03", ".slot=2 .region=3")),
        ("0a", "collision", ("02", ".slot=2")),
        ("0b", "abort", ("", "")),
        ("0c", "cts", ("02 4001", ".slot=2 .level=16385")),
        ("0d", "ack", ("0a000007 0101", ".holder=10.0.0.7 .level=257")),
    ]
]

TICKET = (PACKET[0] + "02 40 0103", PACKET[1] + " hops=2 hop_limit=64 order=259")
BATCH = ("00000102", "batch=258")

EXOR = [
    sample(
        8,
        "exor",
        ("08", "kind=data .type=8"),
        BATCH,
        ("03 05 03 01 02", "batch_size=3 count=5 .sender=3 .frame=1 .frames=2"),
        *[(f"0a00000{node}", f".node=10.0.0.{node}") for node in (9, 7, 5, 3, 1)],
        # Entries of three bits: 100 000 011.
        ("8180", ".map=81:80 .holder=4 .holder=0 .holder=3"),
        ("02", ".number=2"),
        TICKET,
    ),
    sample(
        8,
        "exor",
        ("08 00000102 02 02 00 00 0a", "kind=map .frames=10"),
        ("0a000009 0a000001 40", ".holder=0 .holder=1"),
    ),
    sample(8, "exor", ("09", "kind=data .type=9"), TICKET),
    sample(
        8, "exor", ("09", "kind=ack"), TICKET, BATCH, ("09 6080", "batch_size=9 .received=60:80")
    ),
]

MORE = [
    sample(
        9,
        "more",
        ("08 0a000009", "kind=data .type=8 destination=10.0.0.9"),
        BATCH,
        ("00000003 00000200 01 02 02", ".visit=3 .wanted=512 hops=1 count=2 batch_size=2"),
        ("0a000001 0000", "origin=10.0.0.1 .credit=0"),
        ("0a000004 0140", ".forwarder=10.0.0.4 .credit=1.25"),
        ("53ca 000000070200", ".coefficients=53:ca .label=00:00:00:07:02:00"),
    )._replace(mixed=True),
    sample(
        10,
        "more",
        ("08 e1000002 00000102 00000003 00000200", "protocol=10 kind=data destination=225.0.0.2"),
        ("00 01 01 0a000001 0000 53 000000070200", "origin=10.0.0.1 .coefficients=53"),
    )._replace(mixed=True),
    sample(11, "more", ("09", "protocol=11 kind=ack .type=9"), TICKET, BATCH),
]

REPORTS = ("01 0a000003 00010032 81", "report.node=10.0.0.3 report.last=65586 report.before=129")
SECOND_TICKET = (
    "0a000009 0a000001 00000007 01 3f 0000",
    "origin=10.0.0.9 destination=10.0.0.1 sequence=7 hops=1 hop_limit=63 order=0",
)
NEXT_HOP = ("0a000002 0102 0200", ".next_hop=10.0.0.2 .number=258 bytes=512")

COPE = [
    sample(12, "cope", ("08 01", "kind=data .type=8"), TICKET, NEXT_HOP, ("00 00", "")),
    sample(
        12,
        "cope",
        ("08 02", "kind=coded"),
        TICKET,
        NEXT_HOP,
        SECOND_TICKET,
        ("0a000004 0005 0020 00 00", ".next_hop=10.0.0.4 .number=5 bytes=32"),
    )._replace(mixed=True),
    sample(
        12,
        "cope",
        ("08 00", "kind=control"),
        REPORTS,
        ("01 0a000004 0132 7f", ".ack.node=10.0.0.4 .ack.last=306 .ack.before=127"),
    ),
]

OFFER = ("0200 09 02 0a000002 0a000004", "bytes=512 .slot=9 candidate=10.0.0.2 candidate=10.0.0.4")

CORE = [
    sample(13, "core", ("08 01", "kind=data .type=8"), TICKET, OFFER, ("00 00", "")),
    sample(
        13,
        "core",
        ("08 02", "kind=coded"),
        TICKET,
        OFFER,
        SECOND_TICKET,
        ("0020 00 00 00 00", "bytes=32 .slot=0"),
    )._replace(mixed=True),
    sample(
        13,
        "core",
        ("08 00", "kind=control"),
        REPORTS,
        ("01 0a000001 0a000009", ".ack.origin=10.0.0.1 .ack.destination=10.0.0.9"),
        ("00000003 02 04", ".ack.sequence=3 .ack.hops=2 .ack.slot=4"),
        ("0a000006", ".ack.holder=10.0.0.6"),
    ),
]

FLOODS = [
    sample(
        code,
        "unicast",
        ("03 0a000001 ffffffff 00000007", "kind=flood .type=3"),
        JOURNEY,
        ("00", ""),
    )
    for code in (8, 9, 12, 13)
]

SAMPLES = [
    *(*UNICAST, *SCHEMES, *SOAR, *GERAF, *BEACONS, *LINK_STATE, *MORP, *MSTOR, *ODMRP, *ADMR),
    *(*EXOR, *MORE, *COPE, *CORE, *FLOODS),
]
