/* Inside the JSON code: builds jansson's values several times faster than its parser, which reads
 * byte by byte through a callback and copies each string twice. That parser also takes a lack of
 * memory for bad input, or drops bytes of a string, so all sound JSON is read here. */
#ifndef SR_BASE_JSON_QUICK_H
#define SR_BASE_JSON_QUICK_H

#include <jansson.h>
#include <stdbool.h>

typedef struct sr_quick_result {
    json_t *value; /* a new reference, with numbers marked as json.h says; or NULL */
    size_t length; /* of its text, and the white space before it */
    bool lacks_memory;
} sr_quick_result;

/* Reads the value with which the text starts. */
sr_quick_result sr_json_parse_start_quickly(const char *text, size_t length, int max_depth);

/* The same, where only white space may follow. */
sr_quick_result sr_json_parse_quickly(const char *text, size_t length, int max_depth);

#endif
