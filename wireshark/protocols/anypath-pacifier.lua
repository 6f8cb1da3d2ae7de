-- Pacifier, which has MORE's messages and fields.

local MORE = 9

local function read(r)
    r:nested(MORE)
end

return { code = 11, name = "pacifier", fields = {}, read = read }
