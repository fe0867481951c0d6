-- For wrk with one thread. Arguments: kind, key, first contract id, contracts, requests already
-- sent. Contracts come in a scattered order, and each pass over them takes the next lines. For
-- shoppers the key is a file, with the token of each contract's customer on a line.
local LINE_ID = "gid://shopify/SubscriptionLine/%06x%02x-%04x-4%03x-%04x-%06x%06x"
local PREFIX = "/api/external/v2/subscription-contracts"
local OWN_PREFIX = "/api/subremove/v1/contracts"
local LOWERED = 4
local STRIDE = 7919
local PRIME = 67108859

-- As in dataset.py.
local function line_id(contract_id, place)
    local a = (contract_id % PRIME * 40503 + place * 7368787 + 12345) % PRIME
    local b = (a * a + place) % PRIME
    local c = (b * b + a) % PRIME
    local d = (c * c + b) % PRIME
    local e = (d * d + c) % PRIME
    local f = (e * e + d) % PRIME
    return string.format(LINE_ID, b % 0x1000000, c % 0x100, math.floor(c / 0x100) % 0x10000,
                         d % 0x1000, 0x8000 + math.floor(d / 0x1000), e % 0x1000000, f % 0x1000000)
end

function init(arguments)
    local kind, key = arguments[1], arguments[2]
    if kind == "sendfile" then
        local text = wrk.format()
        request = function() return text end
        return
    end
    local first, count, sent = tonumber(arguments[3]), tonumber(arguments[4]), tonumber(arguments[5])
    local headers = " HTTP/1.1\r\nHost: 127.0.0.1\r\nX-API-Key: " .. key .. "\r\n"
    local function edit(id, quantity, once)
        local body = string.format('{"lines":[{"lineId":"%s","quantity":%d}],"once":%s}',
                                   line_id(id, LOWERED), quantity, once)
        return string.format("POST %s/%d/edits%sIdempotency-Key: %s\r\nContent-Length: %d\r\n\r\n%s",
                             OWN_PREFIX, id, headers, line_id(id, 100 + sent):sub(-36), #body, body)
    end
    local tokens = {}
    for token in kind == "shopper" and io.lines(key) or function() end do
        tokens[#tokens + 1] = token
    end
    local forms = {
        shopper = function(id, pass)
            local line = line_id(id, pass)
            local body = string.format('{"lines":[{"lineId":"%s","quantity":0}]}', line)
            return string.format("POST /subremove-portal/api/subscriptions/%d/edits HTTP/1.1\r\n" ..
                                 "Host: 127.0.0.1\r\nAuthorization: Bearer %s\r\n" ..
                                 "Idempotency-Key: %s\r\nContent-Length: %d\r\n\r\n%s",
                                 id, tokens[id - first + 1], line:sub(-36), #body, body)
        end,
        lower = function(id, pass) return edit(id, 3 - pass, "false") end,
        skip = function(id, pass) return edit(id, 2 - pass, "true") end,
        order = function(id)
            return string.format("GET %s/%d/next-order%s\r\n", OWN_PREFIX, id, headers)
        end,
        read = function(id)
            return string.format("GET %s/contract-external/%d%s\r\n", PREFIX, id, headers)
        end,
        single = function(id, pass)
            return string.format("PUT %s-remove-line-item?contractId=%d&lineId=%s%s\r\n",
                                 PREFIX, id, line_id(id, pass), headers)
        end,
        keyed = function(id, pass)
            local line = line_id(id, pass)
            return string.format("PUT %s-remove-line-item?contractId=%d&lineId=%s%sIdempotency-Key: %s\r\n\r\n",
                                 PREFIX, id, line, headers, line:sub(-36))
        end,
        batch = function(id, pass)
            local ids = {}
            for i = 1, 5 do
                ids[i] = line_id(id, 5 * pass + i - 1)
            end
            local body = '["' .. table.concat(ids, '","') .. '"]'
            return string.format("PUT %s-remove-line-items?contractId=%d%sContent-Length: %d\r\n\r\n%s",
                                 PREFIX, id, headers, #body, body)
        end,
    }
    local form = forms[kind]
    request = function()
        sent = sent + 1
        return form(first + (sent - 1) * STRIDE % count, math.floor((sent - 1) / count))
    end
end

function done(summary, latency)
    local errors = summary.errors
    for kind, count in pairs(errors) do
        if count > 0 then
            io.stderr:write(string.format("wrk: %s errors: %d\n", kind, count))
        end
    end
    print(string.format('{"requests":%d,"microseconds":%d,"errors":%d,"p50":%d,"p99":%d,"longest":%d}',
                        summary.requests, summary.duration,
                        errors.connect + errors.read + errors.write + errors.status + errors.timeout,
                        latency:percentile(50), latency:percentile(99), latency.max))
end
