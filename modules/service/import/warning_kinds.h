/* The kinds by which an import's warnings are grouped. Their names are published, and a report
 * lists them in this order: what may cost a customer money comes first. */
#ifndef SR_SERVICE_IMPORT_WARNING_KINDS_H
#define SR_SERVICE_IMPORT_WARNING_KINDS_H

#define SR_EACH_WARNING_KIND(X)                                                                    \
    X(NEW_SHOP)                                                                                    \
    X(EDIT_REVERSED)                                                                               \
    X(LAST_LINE)                                                                                   \
    X(MAYBE_ADDED_AGAIN)                                                                           \
    X(EDIT_KEPT)                                                                                   \
    X(DELETED_FLAG)                                                                                \
    X(SKIPS)                                                                                       \
    X(ERASED_CUSTOMER)                                                                             \
    X(DAMAGED)                                                                                     \
    X(INCOMPLETE)                                                                                  \
    X(NO_TIME)                                                                                     \
    X(UNKNOWN_STATUS)                                                                              \
    X(UNKNOWN_NAME)                                                                                \
    X(FILE_FORM)                                                                                   \
    X(UNUSED_COLUMNS)                                                                              \
    X(UNBOUND_LINE)                                                                                \
    X(NO_DELIVERY_METHOD)                                                                          \
    X(TOTAL_WITH_TAX)                                                                              \
    X(UNEXPLAINED_PRICE)

#define SR_WARNING_CONSTANT(name) SR_WARN_##name,
typedef enum sr_warning_kind {
    SR_EACH_WARNING_KIND(SR_WARNING_CONSTANT) SR_WARNING_KINDS
} sr_warning_kind;

/* Listed for each kind. */
#define SR_MAX_EXAMPLES 5

extern const char *const SR_WARNING_NAMES[SR_WARNING_KINDS];

#endif
