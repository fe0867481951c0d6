/* What processes note for each other in <database>-lock. Nothing in it is synced, and any of it may
 * be missing, which reads as zeros. Releases share the file, so members are only ever appended. */
#ifndef SR_STORE_ENGINE_SQLITE_NOTES_H
#define SR_STORE_ENGINE_SQLITE_NOTES_H

#include <stdbool.h>
#include <stdint.h>

/* With the time of birth where the file system keeps one, since inode numbers are reused. */
typedef struct sr_file_identity {
    uint64_t inode;
    int64_t born_seconds;
    int64_t born_nanoseconds;
} sr_file_identity;

/* Which database a write-ahead log belongs to. */
typedef struct sr_log_claim {
    sr_file_identity database;
    sr_file_identity log;
} sr_log_claim;

/* What the database's file began with while the log had that salt, which changes each time that the
 * log starts again. */
typedef struct sr_log_origin {
    uint64_t salt; /* 0 for an empty log */
    unsigned char header[100];
} sr_log_origin;

typedef struct sr_notes {
    sr_log_claim claim;
    sr_log_origin origin;
    int64_t log_bytes_excused; /* see log_limit.h; until the log starts again */
} sr_notes;

sr_notes sr_notes_read(int lock_fd);

/* False, with errno set, on a failure. */
bool sr_note_claim(int lock_fd, const sr_log_claim *claim);
bool sr_note_origin(int lock_fd, const sr_log_origin *origin);
bool sr_note_log_bytes_excused(int lock_fd, int64_t bytes);

#endif
