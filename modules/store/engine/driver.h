/* Inside the store: a connection, and what differs between SQLite and PostgreSQL. */
#ifndef SR_STORE_ENGINE_DRIVER_H
#define SR_STORE_ENGINE_DRIVER_H

#include <apr_dbd.h>
#include <apr_hash.h>
#include <apr_tables.h>

#include "store/engine/value.h"

typedef enum sr_db_role {
    SR_DB_READER,
    SR_DB_COPIER, /* a reader that accepts an older schema */
    SR_DB_WRITER,
    SR_DB_SCRATCH, /* see scratch.h */
    SR_DB_MIGRATOR /* may create the database, and accepts an empty or older one */
} sr_db_role;

#define SR_SQLITE_DBD "sqlite3"

typedef enum sr_wanted {
    SR_WANTS_NOTHING,
    SR_WANTS_COUNT,
    SR_WANTS_LIKELY_CHANGE, /* the count, which may be presumed to be 1 */
    SR_WANTS_ROWS
} sr_wanted;

typedef struct sr_driver {
    const char *dbd_name;
    const char *debian_package;
    const char *id_column;
    const char *bytes_column;
    const char *key_only_table; /* follows a table whose columns are all in its key */
    const char *begin_read_sql;
    const char *tables_sql;
    /* Must leave a foreign database as it is. */
    sr_error *(*connect)(sr_db *db, apr_pool_t *pool);
    /* The database has proved to be ours. */
    sr_error *(*adopt)(sr_db *db, apr_pool_t *pool);
    void (*prepare_to_close)(sr_db *db);
    sr_error *(*execute)(sr_rows *rows, sr_wanted wanted, sr_db *db, const char *sql,
                         sr_arguments arguments, apr_pool_t *pool);
    /* While the connection is `deferring_for` someone, a statement of which nothing is wanted may
     * be held back, and its failure be that of a later one, or of this. NULL if none ever is. */
    sr_error *(*await_deferred)(sr_db *db, apr_pool_t *pool);
    /* Says why no change could be stored now, as far as that shows without making one. */
    sr_error *(*check_writable)(sr_db *db, apr_pool_t *pool);
    /* False once the connection no longer leads to the database that was named. */
    bool (*is_current)(sr_db *db);
    /* Waits, without a limit, for the other writers on this host. The lock counts only while
     * is_current() holds. */
    apr_status_t (*lock)(sr_db *db);
    void (*unlock)(sr_db *db);
    /* Both may be NULL. Called after a commit, before unlocking. */
    bool (*wants_checkpoint)(sr_db *db);
    void (*checkpoint)(sr_db *db);
    /* `subjects` holds the int64_t keys to lock against other hosts; NULL locks everything. */
    sr_error *(*begin_write)(sr_db *db, const apr_array_header_t *subjects, apr_pool_t *pool);
    /* SQLite's alone. Moves the write-ahead log into the database and cuts it to nothing, unless a
     * reader goes on using it. Needs the lock, and no open transaction. */
    sr_error *(*empty_log)(bool *is_empty, sr_db *db, apr_pool_t *pool);
} sr_driver;

extern const sr_driver SR_SQLITE_DRIVER;
extern const sr_driver SR_PGSQL_DRIVER;

/* Spares SQLite its memory statistics and the locks on connections, which have one user at a time.
 * Only for a program of our own, before it opens any: inside httpd, others share the library. */
void sr_sqlite_claim_library(void);

typedef struct sr_database {
    const sr_driver *driver;
    const apr_dbd_driver_t *dbd;
    const char *target;               /* a path, or a conninfo that may hold a password */
    const char *label;                /* safe to log */
    int64_t id;                       /* a hash of the spec */
    apr_interval_time_t answer_limit; /* for any one call to a server */
    /* Closes the owner's connections that have long been idle, or whose files have been replaced,
     * since those keep all others from opening. False if none is left. Any thread; may be NULL. */
    bool (*tidy)(void *owner);
    void *owner;
} sr_database;

/* See sr_db_run_at_commit(). */
typedef struct sr_closing {
    const char *sql;
    char shop[256];
    int32_t lock;
} sr_closing;

struct sr_db {
    const sr_database *database;
    sr_db_role role;
    apr_pool_t *pool;
    apr_dbd_t *handle;
    void *driver_state;
    apr_hash_t *statements; /* SQL text to the driver's prepared form */
    apr_hash_t *shop_rules; /* see shops.c */
    bool has_failed;        /* a statement failed: open a new connection rather than trust this */
    bool may_open_soon;     /* what made the opening fail is likely to pass in a moment */
    apr_time_t checked_at;  /* when is_current() last held, on the monotonic clock */
    apr_hash_t *memo;       /* see memo.h */
    struct ZSTD_CCtx_s *compressor; /* these two are made when first needed: see packing.c */
    struct ZSTD_DCtx_s *decompressor;
    void *deferring_for; /* a job, or NULL */
    void *failed_for;    /* whose deferred statement failed */
    bool may_presume;    /* that a likely change was made, and so defer it */
    bool presumed_wrongly;
    int cautious_runs;            /* left until it presumes again */
    apr_array_header_t *closings; /* of sr_closing, for the next commit; may be NULL */
    struct sr_db *next_idle;
    apr_time_t idle_since; /* on the monotonic clock */
};

#endif
