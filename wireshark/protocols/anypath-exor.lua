-- ExOR: the frames of a turn, and by single path a batch's receipt and the rest of its packets.

local FRAGMENT, POST = 8, 9

local fields = {
    type = { "uint8", "Type", names = { [FRAGMENT] = "fragment", [POST] = "post" } },
    sender = { "uint8", "Sender's place in the list" },
    frame = { "uint8", "Frame's place in the turn" },
    frames = { "uint8", "Frames in the turn" },
    node = { "ipv4", "Listed node" },
    map = { "bytes", "Map" },
    holder = { "uint8", "Best holder's place" },
    number = { "uint8", "Packet's place in the batch" },
    received = { "bytes", "Packets received, highest bit first" },
}

local function map(r, size, listed)
    local bits = 1
    while 2 ^ bits < listed do
        bits = bits + 1
    end
    local range = r:bytes("map", math.ceil(size * bits / 8))
    for packet = 0, size - 1 do
        r:note("holder", range:bitfield(packet * bits, bits))
    end
end

local function fragment(r)
    local batch, size, listed = r:take("batch"), r:take("batch_size"), r:count("Node")
    r:take("sender")
    local frame, frames = r:take("frame"), r:take("frames")
    r:list("node", listed)
    r:part("Batch map", function()
        map(r, size, listed)
    end)
    r:kind(r:left() > 0 and "data" or "map")
    if r:left() > 0 then
        r:take("number")
        r.common.ticket(r)
    end
    r:say(("of batch %d, %d of %d"):format(batch, frame + 1, frames))
end

local function receipt(r)
    r:say("of batch " .. r:take("batch"))
    r:bytes("received", math.ceil(r:take("batch_size") / 8))
end

local function post(r)
    r.common.post(r, receipt)
end

local function read(r)
    r.common.message_or_flood(r, { [FRAGMENT] = fragment, [POST] = post })
end

return { code = 8, name = "exor", fields = fields, read = read }
