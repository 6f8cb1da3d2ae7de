-- Reads a frame from front to back, and adds each field to Wireshark's tree. It stops at the first
-- fault, so the formats need no checks of length.

local Reader = {}
Reader.__index = Reader

function Reader.new(tvb, tree, fields)
    local reader = { tvb = tvb, tree = tree, fields = fields, words = {} }
    reader.offset, reader.limit = 0, tvb:reported_len()
    return setmetatable(reader, Reader)
end

-- Calls read(self), and returns the fault that stopped it, if any. One without a reason is the
-- end of what was captured.
function Reader:run(read)
    local finished, failure = pcall(read, self)
    if not finished and not self.fault then
        error(failure, 0)
    end
    return self.fault
end

-- Stops, and marks the frame as malformed.
function Reader:refuse(reason)
    self.fault = { reason = reason }
    error(reason)
end

-- The bytes that are left of the message, or of the part that `within` reads.
function Reader:left()
    return self.limit - self.offset
end

function Reader:ahead(size)
    if size > self:left() then
        self:refuse("The bytes end within a field")
    elseif self.offset + size > self.tvb:len() then
        self.fault = {}
        error("truncated")
    end
    return self.tvb(self.offset, size)
end

function Reader:advance(size)
    local range = self:ahead(size)
    self.offset = self.offset + size
    return range
end

function Reader:find(name)
    return self.fields[name] or error("anypath has no field " .. name)
end

-- The next byte, which stays unread.
function Reader:peek()
    return self:ahead(1):uint()
end

-- Reads a field, and returns its value: a number, or an address as text.
function Reader:take(name)
    local found = self:find(name)
    local range = self:advance(found.size)
    local value
    if found.kind == "ipv4" then
        value = ("%d.%d.%d.%d"):format(self.tvb:raw(range:offset(), 4):byte(1, 4))
    elseif found.kind == "float" then
        value = range:float()
    else
        value = found.kind == "int8" and range:int() or range:uint()
    end
    if found.scale then
        value = value * found.scale
        self.tree:add(found.field, range, value)
    else
        self.tree:add(found.field, range)
    end
    return value
end

-- Reads one byte as several fields with masks. Returns a function that tells whether a bit is set.
function Reader:bits(...)
    local range = self:advance(1)
    for _, name in ipairs({ ... }) do
        self.tree:add(self:find(name).field, range)
    end
    return function(mask)
        return bit.band(range:uint(), mask) ~= 0
    end
end

-- Returns their range, unless there are none.
function Reader:bytes(name, size)
    if size > 0 then
        local range = self:advance(size)
        self.tree:add(self:find(name).field, range)
        return range
    end
end

function Reader:reserved(size)
    self:bytes("reserved", size)
end

-- Shows a field that follows from others.
function Reader:note(name, value)
    self.tree:add(self:find(name).field, value):set_generated()
end

-- Adds to the frame's line in the packet list.
function Reader:say(words)
    table.insert(self.words, words)
end

-- Names the message. Without a name, its type is unknown.
function Reader:kind(name)
    self:note("kind", name or self:refuse("The type of the message is unknown"))
    self:say(name)
end

-- Calls read(self) for fields under a heading, which gets the text that read returns.
function Reader:part(heading, read)
    local parent, start = self.tree, self.offset
    self.tree = parent:add(self:ahead(1), heading)
    local title = read(self)
    self.tree:append_text(title and ": " .. title or "")
    self.tree:set_len(self.offset - start)
    self.tree = parent
end

-- Reads the byte that says how many of something follow.
function Reader:count(what)
    local range = self:advance(1)
    self.tree:add(self:find("count").field, range):prepend_text(what .. " ")
    return range:uint()
end

-- Reads `count` parts, or as many as a byte in front of them says.
function Reader:parts(heading, read, count)
    for _ = 1, count or self:count(heading) do
        self:part(heading, read)
    end
end

-- The same for single fields.
function Reader:list(name, count)
    for _ = 1, count or self:count(self:find(name).label) do
        self:take(name)
    end
end

-- Calls read(self), which must read exactly `size` bytes.
function Reader:within(size, read)
    if size > self:left() then
        self:refuse("A length is more than the bytes that follow")
    end
    local outer = self.limit
    self.limit = self.offset + size
    read(self)
    if self:left() > 0 then
        self:refuse("Bytes are left over")
    end
    self.limit = outer
end

-- Reads the rest as a message of the protocol with this code.
function Reader:nested(code)
    local outer = self.fields
    self.fields = self.protocols[code].declared
    self.protocols[code].read(self)
    self.fields = outer
end

-- Reads a packet's origin, destination and sequence number, and returns them as text.
function Reader:packet()
    local origin, destination = self:take("origin"), self:take("destination")
    local title = ("%s>%s#%d"):format(origin, destination, self:take("sequence"))
    self:say(title)
    return title
end

-- Reads an entry of the distance vector.
function Reader:distance()
    self:part("Distance", function()
        self:take("distance.sequence")
        self:take("distance.etx")
        local cost = self:take("distance.cost")
        self:take("distance.metric")
        return ("%.2f"):format(cost)
    end)
end

return Reader
