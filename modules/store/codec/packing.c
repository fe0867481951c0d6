#include "store/codec/packing.h"

#include <apr_strings.h>
#include <zstd.h>

#include "store/codec/dictionary.h"
#include "store/engine/driver.h"

enum {
    LEVEL = 1,
    DICTIONARY_BYTES = sizeof SR_DICTIONARY - 1,
    /* Far above what the largest record gives. It bounds what a damaged length can ask for. */
    MAX_TEXT_BYTES = 256 << 20
};

static apr_status_t free_compressor(void *compressor)
{
    ZSTD_freeCCtx(compressor);
    return APR_SUCCESS;
}

static apr_status_t free_decompressor(void *decompressor)
{
    ZSTD_freeDCtx(decompressor);
    return APR_SUCCESS;
}

static ZSTD_CCtx *compressor_of(sr_db *db)
{
    if (db->compressor)
        return db->compressor;
    ZSTD_CCtx *made = ZSTD_createCCtx();
    apr_pool_cleanup_register(db->pool, made, free_compressor, apr_pool_cleanup_null);
    if (made && !ZSTD_isError(ZSTD_CCtx_setParameter(made, ZSTD_c_compressionLevel, LEVEL)) &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(made, ZSTD_c_checksumFlag, 1)) &&
        !ZSTD_isError(ZSTD_CCtx_loadDictionary(made, SR_DICTIONARY, DICTIONARY_BYTES)))
        db->compressor = made;
    return db->compressor;
}

static ZSTD_DCtx *decompressor_of(sr_db *db)
{
    if (!db->decompressor) {
        db->decompressor = ZSTD_createDCtx();
        apr_pool_cleanup_register(db->pool, db->decompressor, free_decompressor,
                                  apr_pool_cleanup_null);
    }
    return db->decompressor;
}

sr_error *sr_pack_bytes(sr_value *packed, sr_db *db, const char *bytes, size_t length,
                        apr_pool_t *pool)
{
    ZSTD_CCtx *compressor = compressor_of(db);
    if (!compressor || length > MAX_TEXT_BYTES)
        return sr_fail_store(pool, "there is no room to compress a record");
    size_t room = ZSTD_compressBound(length);
    char *frame = apr_palloc(pool, room);
    size_t size = ZSTD_compress2(compressor, frame, room, bytes, length);
    if (ZSTD_isError(size))
        return sr_fail_store(pool, "a record cannot be compressed: %s", ZSTD_getErrorName(size));
    *packed = (sr_value){.text = frame, .size = size};
    return NULL;
}

sr_error *sr_pack(sr_value *packed, sr_db *db, const char *text, apr_pool_t *pool)
{
    return sr_pack_bytes(packed, db, text, strlen(text), pool);
}

sr_error *sr_unpack_bytes(char **bytes, size_t *length, sr_db *db, const sr_value *packed,
                          apr_pool_t *pool)
{
    ZSTD_DCtx *decompressor = decompressor_of(db);
    if (!decompressor)
        return sr_fail_store(pool, "there is no room to decompress a record");
    *bytes = NULL;
    /* zstd's marks for an unknown length and for a bad header are above the limit too. */
    *length = ZSTD_getFrameContentSize(packed->text, packed->size);
    if (*length > MAX_TEXT_BYTES)
        return NULL;
    char *room = apr_palloc(pool, *length + 1);
    room[*length] = '\0';
    if (ZSTD_decompress_usingDict(decompressor, room, *length, packed->text, packed->size,
                                  SR_DICTIONARY, DICTIONARY_BYTES) == *length)
        *bytes = room;
    return NULL;
}

sr_error *sr_unpack(char **text, sr_db *db, const sr_value *packed, apr_pool_t *pool)
{
    size_t length = 0;
    SR_TRY(sr_unpack_bytes(text, &length, db, packed, pool));
    if (!*text || length == 0)
        *text = apr_pstrdup(pool, "damaged");
    return NULL;
}

/* A frame ends with a checksum of its text. */
int64_t sr_packed_stamp(const sr_value *packed)
{
    enum {
        CHECKSUM_BYTES = 4
    };
    int64_t stamp = 0;
    for (size_t i = 1; i <= CHECKSUM_BYTES && i <= packed->size; i++)
        stamp = stamp << 8 | (unsigned char)packed->text[packed->size - i];
    return stamp;
}
