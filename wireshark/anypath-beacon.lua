-- The beacons of link discovery, which are the same in every protocol.

local POSITION, REPORT, SIGNALS, GROUP_COUNT = 0x80, 0x40, 0x20, 0x3f
local NOT_FORWARDING, PREFIXES, NEAR = 0x10, 0x40, 0x02
local STATES, WANTS_STATES = 0x08, 0x04

local fields = {
    has_position = { "bool", "Position follows", mask = POSITION },
    has_report = { "bool", "Report follows", mask = REPORT },
    has_signals = { "bool", "Signals follow", mask = SIGNALS },
    not_forwarding = { "bool", "Sender does not forward", mask = NOT_FORWARDING },
    has_states = { "bool", "Link states follow", mask = STATES },
    wants_states = { "bool", "Sender lacks a link state", mask = WANTS_STATES },
    interval = { "uint16", "Interval (ms)", scale = 10 },
    x = { "float", "x" },
    y = { "float", "y" },
    z = { "float", "z" },
    first = { "ipv4", "First address covered" },
    last = { "ipv4", "Last address covered" },
    neighbour = { "ipv4", "Neighbour" },
    delivery = { "uint8", "Delivery", scale = 1 / 255 },
    signal = { "int8", "Signal-to-noise ratio (dB)" },
    ["request.destination"] = { "ipv4", "Destination" },
    ["request.has_sequence"] = { "bool", "Asks for a sequence number", mask = 0xff - NEAR },
    ["request.near"] = { "bool", "Asks only neighbours", mask = NEAR },
    ["request.sequence"] = { "uint16", "Oldest sequence number that would do" },
    ["request.asker"] = { "ipv4", "Asker" },
    ["request.number"] = { "uint16", "Request number" },
    ["advert.destination"] = { "ipv4", "Destination" },
    ["advert.has_position"] = { "bool", "Position follows", mask = POSITION },
    ["advert.has_prefixes"] = { "bool", "Prefixes follow", mask = PREFIXES },
    ["advert.group_count"] = { "uint8", "Groups", mask = GROUP_COUNT },
    ["advert.x"] = { "float", "x" },
    ["advert.y"] = { "float", "y" },
    ["advert.z"] = { "float", "z" },
    ["advert.group"] = { "ipv4", "Group" },
    ["prefix.address"] = { "ipv4", "Address" },
    ["prefix.is_hole"] = { "bool", "Only a hole in shorter prefixes", mask = 0x80 },
    ["prefix.length"] = { "uint8", "Length", mask = 0x7f },
    ["state.origin"] = { "ipv4", "Origin" },
    ["state.sequence"] = { "uint16", "Sequence number" },
    ["state.has_position"] = { "bool", "Position follows", mask = POSITION },
    ["state.not_forwarding"] = { "bool", "Origin does not forward", mask = NOT_FORWARDING },
    ["state.x"] = { "float", "x" },
    ["state.y"] = { "float", "y" },
    ["state.z"] = { "float", "z" },
    ["state.neighbour"] = { "ipv4", "Neighbour" },
    ["state.delivery"] = { "uint8", "Delivery", scale = 1 / 255 },
    ["state.subnet"] = { "ipv4", "Address" },
    ["state.subnet_length"] = { "uint8", "Length" },
}

local function position(r, prefix)
    r:part("Position", function()
        local x, y, z = r:take(prefix .. "x"), r:take(prefix .. "y"), r:take(prefix .. "z")
        return ("%g, %g, %g"):format(x, y, z)
    end)
end

local function link(prefix)
    return function(r)
        return ("%s, %.2f"):format(r:take(prefix .. "neighbour"), r:take(prefix .. "delivery"))
    end
end

local function request(r)
    local destination = r:take("request.destination")
    r:bits("request.has_sequence", "request.near")
    r:take("request.sequence")
    r:take("request.asker")
    r:take("request.number")
    r:say("seeks " .. destination)
    return destination
end

local function prefix(r)
    local address = r:take("prefix.address")
    local length = bit.band(r:peek(), 0x7f)
    r:bits("prefix.is_hole", "prefix.length")
    return ("%s/%d"):format(address, length)
end

local function advert(r)
    local destination = r:take("advert.destination")
    r:distance()
    local groups = bit.band(r:peek(), GROUP_COUNT)
    local has = r:bits("advert.has_position", "advert.has_prefixes", "advert.group_count")
    if has(POSITION) then
        position(r, "advert.")
    end
    r:list("advert.group", groups)
    if has(PREFIXES) then
        r:parts("Prefix", prefix)
    end
    return destination
end

local function subnet(r)
    return ("%s/%d"):format(r:take("state.subnet"), r:take("state.subnet_length"))
end

local function state(r)
    local title = ("%s#%d"):format(r:take("state.origin"), r:take("state.sequence"))
    local has = r:bits("state.has_position", "state.not_forwarding")
    if has(POSITION) then
        position(r, "state.")
    end
    r:parts("Link", link("state."))
    r:parts("Subnet", subnet)
    r:say("links of " .. title)
    return title
end

local function read(r)
    r:kind("beacon")
    local has = r:bits("has_position", "has_report", "has_signals", "not_forwarding", "has_states",
        "wants_states")
    r:take("interval")
    if has(POSITION) then
        position(r, "")
    end
    if has(REPORT) then
        r:part("Report", function()
            r:take("first")
            r:take("last")
            local count = r:count("Link")
            r:say("hears " .. count)
            r:parts("Link", link(""), count)
            r:list("signal", has(SIGNALS) and count or 0)
        end)
    end
    r:parts("Request", request)
    r:parts("Advert", advert)
    if has(STATES) then
        r:parts("Link state", state)
    end
end

return { name = "beacon", fields = fields, read = read }
