/* Inside the codec: a run of fields, each ending in a tab. */
#ifndef SR_STORE_CODEC_FIELDS_H
#define SR_STORE_CODEC_FIELDS_H

#include "domain/contract/contract.h"

/* After any damage the reads return harmless values, so one check at the end is enough. */
typedef struct sr_cursor {
    char *next;
    int format; /* the storage format that wrote it */
    bool is_damaged;
    apr_pool_t *pool;
} sr_cursor;

/* JSON text holds no tab, so it is stored as it is. Other text is escaped. */
void sr_encode_json(sr_buffer *buffer, const char *json);
void sr_encode_text(sr_buffer *buffer, const char *text);
void sr_encode_int(sr_buffer *buffer, int64_t number);
void sr_encode_decimal(sr_buffer *buffer, sr_decimal value);
void sr_encode_price(sr_buffer *buffer, const sr_line_price *price);

char *sr_decode_json(sr_cursor *cursor);
char *sr_decode_text(sr_cursor *cursor);
int64_t sr_decode_int(sr_cursor *cursor, int64_t min, int64_t max);
sr_decimal sr_decode_decimal(sr_cursor *cursor);
sr_line_price sr_decode_price(sr_cursor *cursor, int discount_count);
const bool *sr_decode_removed_flags(sr_cursor *cursor, int line_count);
const sr_discount_state *sr_decode_discount_states(sr_cursor *cursor, int discount_count);

/* codec.c: what the format lacks is left as zero. */
sr_error *sr_document_decode(sr_document *document, sr_cursor *cursor);

sr_error *sr_cursor_finish(const sr_cursor *cursor);

#endif
