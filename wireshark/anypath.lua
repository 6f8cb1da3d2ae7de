-- Wireshark's dissector for anypath frames: the envelope here, each protocol's messages in a file
-- of protocols/, and then the IP packet inside, unless the protocol has set `r.mixed`.
--
-- Wireshark also runs the other files by themselves, so they only return a table.

local IP_PROTOCOL = 253
local VERSION = 1
local ENVELOPE_BYTES = 6
local BEACON, UNCOUNTED, CODE = 0x80, 0x40, 0x3f
-- Wireshark sorts every IPv6 address after this one.
local LAST_IPV4 = Address.ip("255.255.255.255")

local folder = debug.getinfo(1, "S").source:match("^@(.*[/\\])") or "./"

local function import(file)
    return assert(loadfile(folder .. file))()
end

local Reader = import("anypath-reader.lua")
local declare = import("anypath-fields.lua").declare
local beacon = import("anypath-beacon.lua")
local common = import("anypath-common.lua")

local protocols, names = {}, {}
for file in Dir.open(folder .. "protocols", ".lua") do
    local protocol = import("protocols/" .. file)
    assert(type(protocol) == "table" and protocol.code and protocol.name and protocol.fields
        and protocol.read, file .. " must return a table with code, name, fields and read")
    assert(not names[protocol.code], file .. " has the code of another protocol")
    protocols[protocol.code], names[protocol.code] = protocol, protocol.name
end

local anypath = Proto("anypath", "anypath opportunistic routing")

local shared = declare(anypath, "anypath", {
    version = { "uint8", "Version" },
    protocol = { "uint8", "Protocol", names = names, mask = CODE },
    is_beacon = { "bool", "Beacon", mask = BEACON },
    uncounted = { "bool", "Says nothing of the link", mask = UNCOUNTED },
    length = { "uint16", "Length of envelope and message" },
    counter = { "uint16", "Frame counter" },
    transmitter = { "ipv4", "Transmitter" },
    message = { "bytes", "Message" },
    mixture = { "bytes", "Mixture of packets" },
    reserved = { "bytes", "Reserved" },

    kind = { "string", "Kind" },
    origin = { "ipv4", "Origin" },
    destination = { "ipv4", "Destination" },
    sequence = { "uint32", "Sequence number" },
    hops = { "uint8", "Hops" },
    hop_limit = { "uint8", "Hop limit" },
    candidate = { "ipv4", "Candidate" },
    count = { "uint8", "Count" },
    ["distance.sequence"] = { "uint16", "Destination's sequence number" },
    ["distance.etx"] = { "float", "ETX" },
    ["distance.cost"] = { "float", "Any-path cost" },
    ["distance.metric"] = { "float", "Rule's metric" },
})
setmetatable(shared, { __index = declare(anypath, "anypath", common.fields) })

local function declare_own(format)
    local own = declare(anypath, "anypath." .. format.name, format.fields)
    format.declared = setmetatable(own, { __index = shared })
end

declare_own(beacon)
for _, protocol in pairs(protocols) do
    declare_own(protocol)
end

local malformed = ProtoExpert.new("anypath.malformed", "Malformed anypath frame",
    expert.group.MALFORMED, expert.severity.ERROR)
local truncated = ProtoExpert.new("anypath.truncated", "The capture cut the frame short",
    expert.group.UNDECODED, expert.severity.NOTE)
anypath.experts = { malformed, truncated }

local function read_envelope(r)
    r:take("version")
    local flags = r:peek()
    r:bits("is_beacon", "uncounted", "protocol")
    local length = r:take("length")
    if bit.band(flags, UNCOUNTED) == 0 then
        r:take("counter")
    else
        r:reserved(2)
    end
    return bit.band(flags, CODE), bit.band(flags, BEACON) ~= 0, length
end

local function read_frame(r)
    local code, is_beacon, length = read_envelope(r)
    r.code = code
    r:say(names[code] or "protocol " .. code)
    if length < ENVELOPE_BYTES then
        r:refuse("The length is less than the envelope's")
    end
    r:within(length - ENVELOPE_BYTES, function()
        local format = is_beacon and beacon or protocols[code]
        if format then
            r.fields = format.declared
            format.read(r)
        else
            r:bytes("message", r:left())
        end
    end)
end

local function show_packet(range, pinfo, tree)
    local dissector = Dissector.get(range(0, 1):bitfield(0, 4) == 4 and "ip" or "data")
    -- A fault in the packet is in the tree already, and would come again as an error of Lua's.
    pcall(dissector.call, dissector, range:tvb(), pinfo, tree)
end

function anypath.dissector(tvb, pinfo, tree)
    -- Any experiment may use this protocol number, over IPv6 too.
    if pinfo.net_src > LAST_IPV4 or tvb:len() == 0 or tvb(0, 1):uint() ~= VERSION then
        return 0
    end
    local item = tree:add(anypath, tvb())
    local r = Reader.new(tvb, item, shared)
    r.protocols, r.common = protocols, common
    r:note("transmitter", pinfo.net_src)
    local fault = r:run(read_frame)

    local summary = table.concat(r.words, " ")
    item:append_text(summary ~= "" and ", " .. summary or "")
    pinfo.cols.protocol = "anypath"
    pinfo.cols.info = summary
    if tvb:len() < tvb:reported_len() then
        item:add_proto_expert_info(truncated)
        pinfo.cols.info:append(" [truncated]")
    end
    if fault and fault.reason then
        item:add_proto_expert_info(malformed, fault.reason)
        pinfo.cols.info:append(" [malformed]")
    elseif not fault and r.offset < tvb:len() then
        item:set_len(r.offset)
        if r.mixed then
            tree:add(shared.mixture.field, tvb(r.offset))
        else
            pinfo.cols.info:append(" | ")
            pinfo.cols.info:fence()
            show_packet(tvb(r.offset), pinfo, tree)
        end
    end
    return tvb:len()
end

DissectorTable.get("ip.proto"):add(IP_PROTOCOL, anypath)
