"""What the core's description of a frame says, and the fields that must agree."""

import re

from tshark import Fields

USUAL = {
    r" (\S+)>": "anypath.origin",
    r">\S+#(\d+)": "anypath.sequence",
    r" hops (\d+)": "anypath.hops",
    r" (?:candidates|overhearers) \[?([\d., ]*)": "anypath.candidate",
    r" held by (\S+)": "anypath.unicast.holder",
    r" seeks (\S+)": "anypath.beacon.request.destination",
    r" ([\d.]+)#\d+=": "anypath.beacon.advert.destination",
    r"#(\d+)=": "anypath.distance.sequence",
    r"{(\S+):": "anypath.morp.forwarder",
    r"{\S+: ([^}]*)": "anypath.morp.member",
    r" crowding (\d+)": "anypath.morp.crowding",
    r" packet (\d+) of": "anypath.mstor.number",
    r" (\S+) under": "anypath.mstor.node",
    r" under (\d+)": "anypath.mstor.parent",
    r"([\d.]+) at \d+\.\d\d[,\]]": "anypath.mstor.member",
    r"[\[ ][\d.]+ via ([\d.]+)(?= R|,|\])": "anypath.odmrp.next_hop",
    r" id (\d+)": "anypath.admr.id",
    r" every (\d+)": "anypath.admr.interval",
    r" links of (\S+)#": "anypath.beacon.state.origin",
    r" links of \S+#(\d+)": "anypath.beacon.state.sequence",
}
# SOAR's acknowledgement names a flow, not a packet.
SOAR_ACK = {r" (\S+)>": "anypath.soar.origin", r">\S+#(\d+)": "anypath.soar.first"}

NOTE = {
    r" batch (\d+)": "anypath.batch",
    r" from (\S+)": "anypath.origin",
    r" from \S+ for (\S+)": "anypath.destination",
}
PACKETS = {
    r" (?:data|rest|xor) (\S+)>": "anypath.origin",
    r" (?:data|rest|xor) \S+#(\d+)": "anypath.sequence",
}
EXOR = {
    **NOTE,
    **PACKETS,
    r" as (\d+)": "anypath.exor.number",
    r" of (\d+), via": "anypath.exor.frames",
    r" via \[(.*)\]": "anypath.exor.node",
    r" held by (\d+)": "anypath.exor.holder",
}
MORE = {
    **NOTE,
    r" mixture of (\d+)": "anypath.batch_size",
    r" (\S+)>": "anypath.origin",
    r">(\S+)": "anypath.destination",
    r"([\d.]+) \(": "anypath.more.forwarder",
}
COPE = {
    **PACKETS,
    r" for (\S+)": "anypath.cope.next_hop",
    r" reports \[([^]]*)": "anypath.report.last",
    r" acks \[([^]]*)": "anypath.cope.ack.last",
}
CORE = {
    **PACKETS,
    r" in slot (\d+)": "anypath.core.slot",
    r" via \[([^]]*)": "anypath.candidate",
    r" reports \[([^]]*)": "anypath.report.last",
    r" acks \[([^]]*)": "anypath.core.ack.sequence",
}
OWN = {"exor": EXOR, "cope": COPE, "core": CORE}
OWN |= dict.fromkeys(["more", "more-multicast", "pacifier"], MORE)
# Where the description's word is not the name that the frame has in traces.
KINDS = {"mixture": "data", "rest": "data", "receipt": "ack"}


def values(name: str, text: str) -> list[str]:
    if name == "anypath.exor.holder":
        return list(text)
    return re.findall(r"#(\d+)" if "#" in text else r"[\d.]+", text)


def expected(line: str) -> Fields:
    """The fields that a line of describe-frames speaks of."""
    header, protocol, kind = line.split()[:3]
    phrases = USUAL if kind == "beacon" else OWN.get(protocol, USUAL)
    fields = {
        "anypath_raw": [header],
        "anypath.kind": ["coded" if " xor " in line else KINDS.get(kind, kind)],
    }
    for phrase, name in (SOAR_ACK if " soar ack " in line else phrases).items():
        if said := re.findall(phrase, line):
            fields[name] = values(name, " ".join(said))
    return fields
