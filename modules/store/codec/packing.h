/* A text as it is stored: one zstd frame with its length and a checksum, made with dictionary.h.
 * zstd's contexts belong to the connection, of which a process has far fewer than threads. */
#ifndef SR_STORE_CODEC_PACKING_H
#define SR_STORE_CODEC_PACKING_H

#include "store/engine/value.h"

sr_error *sr_pack(sr_value *packed, sr_db *db, const char *text, apr_pool_t *pool);

sr_error *sr_pack_bytes(sr_value *packed, sr_db *db, const char *bytes, size_t length,
                        apr_pool_t *pool);

/* A NUL follows the bytes. Damage gives NULL. */
sr_error *sr_unpack_bytes(char **bytes, size_t *length, sr_db *db, const sr_value *packed,
                          apr_pool_t *pool);

/* Damage gives a text that is not empty, and is neither a document nor JSON. */
sr_error *sr_unpack(char **text, sr_db *db, const sr_value *packed, apr_pool_t *pool);

/* Tells one text from another without unpacking it, as storage format 2 did. */
int64_t sr_packed_stamp(const sr_value *packed);

#endif
