-- MORE to a group, which has MORE's messages and fields.

local MORE = 9

local function read(r)
    r:nested(MORE)
end

return { code = 10, name = "more-multicast", fields = {}, read = read }
