-- MORE: mixtures of a batch, and its acknowledgement. Its multicast and Pacifier have them too.

local CODE = 9
local DATA, POST = 8, 9
local LABEL_BYTES = 6

local fields = {
    type = { "uint8", "Type", names = { [DATA] = "mixture", [POST] = "post" } },
    visit = { "uint32", "Visit" },
    wanted = { "uint32", "Receivers that lack it, a bit for each address modulo 32" },
    forwarder = { "ipv4", "Forwarder" },
    credit = { "uint16", "Credit (frames)", scale = 1 / 256 },
    coefficients = { "bytes", "Coefficients" },
    label = { "bytes", "Mixed sequence numbers and lengths" },
}

local function forwarder(r)
    return ("%s, %.2f"):format(r:take("forwarder"), r:take("credit"))
end

local function data(r)
    r:kind("data")
    r.mixed = true
    local destination, batch = r:take("destination"), r:take("batch")
    r:take("visit")
    r:take("wanted")
    r:take("hops")
    local listed, size = r:count("Node"), r:take("batch_size")
    if listed == 0 then
        r:refuse("The list lacks the source")
    end
    r:say(("%s>%s mixture of %d in batch %d"):format(r:take("origin"), destination, size, batch))
    r:take("credit")
    r:parts("Forwarder", forwarder, listed - 1)
    r:bytes("coefficients", size)
    r:bytes("label", LABEL_BYTES)
end

local function ack(r)
    r:say("of batch " .. r:take("batch"))
end

local function post(r)
    r.common.post(r, ack)
end

local function read(r)
    local message = r.code == CODE and r.common.message_or_flood or r.common.message
    message(r, { [DATA] = data, [POST] = post })
end

return { code = CODE, name = "more", fields = fields, read = read }
