/* Inside the JSON code: where strings and numbers end. */
#ifndef SR_BASE_JSON_SYNTAX_H
#define SR_BASE_JSON_SYNTAX_H

#include <endian.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* The end of the longest well-formed JSON number at `at`; `at` itself if there is none. */
const char *sr_json_number_end(const char *at, const char *end, bool *is_small_integer);

/* Passes the ASCII characters that stand for themselves in a string, eight at a time. */
static inline const char *sr_json_plain_end(const char *at, const char *end)
{
    const uint64_t each = 0x0101010101010101;
    for (uint64_t word = 0; end - at >= (int)sizeof word; at += sizeof word) {
        memcpy(&word, at, sizeof word);
        word = le64toh(word);
        /* A byte's top bit is set if it was, or if a subtraction takes the byte below zero. */
        uint64_t marks = word | (word - each * ' ') | ((word ^ each * '"') - each) |
                         ((word ^ each * '\\') - each);
        marks &= each * 0x80;
        /* A borrow marks only bytes above a true mark, so the lowest is the one. */
        if (marks)
            return at + __builtin_ctzll(marks) / 8;
    }
    while (at < end && (signed char)*at >= ' ' && *at != '"' && *at != '\\')
        at++;
    return at;
}

#endif
