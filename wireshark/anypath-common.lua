-- What ExOR, MORE, COPE and CORE have in common. A protocol finds it as `r.common`.

local UNICAST = 1
local FIRST_OWN_TYPE, LAST_OWN_TYPE = 8, 15
local TICKET_BYTES = 16

local common = {}

common.fields = {
    order = { "uint16", "Place among its flow's ordered packets" },
    bytes = { "uint16", "Bytes of the packet" },
    batch = { "uint32", "Batch" },
    batch_size = { "uint8", "Packets in the batch" },
    ["report.node"] = { "ipv4", "Origin" },
    ["report.last"] = { "uint32", "Last sequence number" },
    ["report.before"] = { "uint8", "The eight before, lowest bit first" },
}

-- Reads a message with the function that `bodies` has for its type.
function common.message(r, bodies)
    local body = bodies[r:take("type")] or r:kind(nil)
    body(r)
end

-- The same for a protocol that leaves subnet broadcasts to the unicast protocol's flood.
function common.message_or_flood(r, bodies)
    if r:peek() < FIRST_OWN_TYPE or r:peek() > LAST_OWN_TYPE then
        r:nested(UNICAST)
    else
        common.message(r, bodies)
    end
end

function common.ticket(r)
    local title = r:packet()
    r:take("hops")
    r:take("hop_limit")
    r:take("order")
    return title
end

-- A packet by single path, or else a note, which read_note reads.
function common.post(r, read_note)
    local has_note = r:left() > TICKET_BYTES
    r:kind(has_note and "ack" or "data")
    common.ticket(r)
    if has_note then
        read_note(r)
    else
        r:say("by link")
    end
end

-- A block of runs of numbers, in the fields PREFIX.node, PREFIX.last and PREFIX.before.
function common.runs(r, heading, prefix)
    r:parts(heading, function()
        local title = ("%s#%d"):format(r:take(prefix .. ".node"), r:take(prefix .. ".last"))
        r:take(prefix .. ".before")
        return title
    end)
end

-- The packets whose XOR follows the header, and then the reports. After each packet's ticket,
-- read_rest reads the protocol's own fields.
function common.packets_and_reports(r, read_rest)
    local count = r:count("Packet")
    r:kind(count == 0 and "control" or count == 1 and "data" or "coded")
    r.mixed = count > 1
    r:parts("Packet", function()
        local title = common.ticket(r)
        read_rest(r)
        return title
    end, count)
    common.runs(r, "Report", "report")
end

return common
