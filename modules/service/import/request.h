/* What an import is given, and what it reports. */
#ifndef SR_SERVICE_IMPORT_REQUEST_H
#define SR_SERVICE_IMPORT_REQUEST_H

#include "base/json/scanner.h"
#include "service/call.h"
#include "service/import/warning_kinds.h"

typedef struct sr_import_source {
    const char *name; /* for messages */
    sr_scanner *scanner;
} sr_import_source;

/* The first few sentences of a kind, and how many there were. */
typedef struct sr_remarks {
    int64_t count;
    apr_array_header_t *first; /* of const char * */
} sr_remarks;

/* A remark is a warning of some kind, or says why a record is skipped. */
enum {
    SR_REMARK_OF_SKIPPED = SR_WARNING_KINDS,
    SR_REMARK_KINDS
};

typedef struct sr_import_remark {
    int kind;
    const char *sentence;
} sr_import_remark;

typedef enum sr_record_kind {
    SR_RECORD_CONTRACT,
    SR_RECORD_ATTEMPT,
    SR_RECORD_ONE_OFF,
    SR_RECORD_GROUP,
    SR_RECORD_COLLECTION,
    SR_RECORD_SKIPS, /* counted in a report only if there are any */
    SR_RECORD_KINDS
} sr_record_kind;

/* Each kind's section in a shop file. */
extern const char *const SR_RECORD_SECTIONS[SR_RECORD_KINDS];
extern const char *const SR_RECORD_NAMES[SR_RECORD_KINDS];

typedef enum sr_contract_outcome {
    SR_CONTRACT_NEW,
    SR_CONTRACT_CHANGED,
    SR_CONTRACT_UNCHANGED,
    SR_CONTRACT_SKIPPED,
    SR_CONTRACT_OUTCOMES
} sr_contract_outcome;

extern const char *const SR_CONTRACT_OUTCOME_NAMES[SR_CONTRACT_OUTCOMES];

typedef struct sr_import {
    const sr_import_source *sources;
    int source_count;
    const char *shop; /* NULL lets each shop file name its own */
    bool is_forced;
    bool is_dry_run;
    const char *changes_through; /* a cursor of the shop's feed, or NULL */
    int64_t position;            /* the import works that out from it: see sr_horizon */
    /* For rows, as they were given; each may be NULL. */
    const apr_array_header_t *maps; /* of const char * */
    const char *as_of;
    const sr_call *call; /* NULL on the command line */
    /* May be NULL. The first is called after each record is read, maybe on the writer's thread. */
    void (*show_progress)(const sr_import_source *source, int64_t records);
    void (*show_applying)(int64_t done, int64_t total);

    int64_t imported[SR_RECORD_KINDS];
    int64_t contracts[SR_CONTRACT_OUTCOMES];
    apr_array_header_t *shops; /* of const char *, in the order met; NULL for an upload */
    sr_remarks skipped;
    sr_remarks warnings;
    sr_remarks warnings_by_kind[SR_WARNING_KINDS];
    apr_array_header_t *all_warnings; /* of sr_import_remark; NULL except in a rehearsal */
    bool was_overtaken; /* a small one failed, since a large one has just been committed */
} sr_import;

#endif
