-- CORE: packets with their candidates, reception reports, and the best known claims on packets.

local FRAME = 8

local fields = {
    type = { "uint8", "Type", names = { [FRAME] = "frame" } },
    slot = { "uint8", "Slots that the sender waited" },
    ["ack.origin"] = { "ipv4", "Origin" },
    ["ack.destination"] = { "ipv4", "Destination" },
    ["ack.sequence"] = { "uint32", "Sequence number" },
    ["ack.hops"] = { "uint8", "Hops to the holder" },
    ["ack.slot"] = { "uint8", "Slots that the holder waited" },
    ["ack.holder"] = { "ipv4", "Holder" },
}

local function offer(r)
    r:take("bytes")
    r:say("in slot " .. r:take("slot"))
    r:list("candidate")
end

local function ack(r)
    local origin, destination = r:take("ack.origin"), r:take("ack.destination")
    local sequence = r:take("ack.sequence")
    r:take("ack.hops")
    r:take("ack.slot")
    return ("%s>%s#%d held by %s"):format(origin, destination, sequence, r:take("ack.holder"))
end

local function frame(r)
    r.common.packets_and_reports(r, offer)
    r:parts("Acknowledgement", ack)
end

local function read(r)
    r.common.message_or_flood(r, { [FRAME] = frame })
end

return { code = 13, name = "core", fields = fields, read = read }
