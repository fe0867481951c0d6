#include "service/import/outline.h"

#include "base/text/text.h"

enum {
    MAX_MEMBERS = 1000
};

sr_outline_member *sr_outline_find(const sr_outline *object, const char *name)
{
    for (int i = 0; i < object->members->nelts; i++) {
        if (strcmp(APR_ARRAY_IDX(object->members, i, sr_outline_member).name, name) == 0)
            return &APR_ARRAY_IDX(object->members, i, sr_outline_member);
    }
    return NULL;
}

const char *sr_outline_find_any(const sr_outline *object, const char *const *names, int count)
{
    for (int i = 0; i < count; i++) {
        if (sr_outline_find(object, names[i]))
            return names[i];
    }
    return NULL;
}

bool sr_outline_go_to(const sr_outline *object, const char *name)
{
    sr_outline_member *found = sr_outline_find(object, name);
    if (found) {
        found->is_used = true;
        sr_scanner_seek(object->scanner, found->offset);
    }
    return found != NULL;
}

sr_error *sr_outline_skim(sr_outline *object, sr_scanner *scanner, apr_pool_t *pool)
{
    object->scanner = scanner;
    object->members = apr_array_make(pool, 16, sizeof(sr_outline_member));
    for (int64_t index = 0;; index++) {
        bool has_member = false;
        const char *name = NULL;
        SR_TRY(sr_scanner_next(&has_member, scanner, index, '}', pool));
        object->end = sr_scanner_offset(scanner);
        if (!has_member)
            return NULL;
        SR_TRY(sr_scanner_name(&name, scanner, pool));
        if (strcmp(name, "lines") == 0 || strcmp(name, "__parentId") == 0) {
            apr_array_clear(object->members);
            return NULL;
        }
        if (index == MAX_MEMBERS)
            return sr_fail(pool, SR_INVALID_BODY, "an object has more than %d members",
                           MAX_MEMBERS);
        if (sr_outline_find(object, name))
            return sr_fail(pool, SR_INVALID_BODY, "an object has the member \"%s\" twice",
                           sr_text_excerpt(name, pool));
        APR_ARRAY_PUSH(object->members, sr_outline_member) =
            (sr_outline_member){name, sr_scanner_offset(scanner), false};
        SR_TRY(sr_scanner_skip(scanner, pool));
    }
}
