-- COPE: packets with their next hops, reception reports and acknowledgements.

local FRAME = 8

local fields = {
    type = { "uint8", "Type", names = { [FRAME] = "frame" } },
    next_hop = { "ipv4", "Next hop" },
    number = { "uint16", "Number on that link" },
    ["ack.node"] = { "ipv4", "Neighbour" },
    ["ack.last"] = { "uint16", "Last number on its link" },
    ["ack.before"] = { "uint8", "The eight before, lowest bit first" },
}

local function hop(r)
    r:say("for " .. r:take("next_hop"))
    r:take("number")
    r:take("bytes")
end

local function frame(r)
    r.common.packets_and_reports(r, hop)
    r.common.runs(r, "Acknowledgement", "ack")
end

local function read(r)
    r.common.message_or_flood(r, { [FRAME] = frame })
end

return { code = 12, name = "cope", fields = fields, read = read }
