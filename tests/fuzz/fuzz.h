/* A target defines fuzz_one(); entry.c hands it each input with a pool of its own. */
#ifndef SR_TESTS_FUZZ_H
#define SR_TESTS_FUZZ_H

#include <stdlib.h>

#include "base/json/json.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

/* `text` is NUL-terminated, in a block of exactly its size so that ASan sees a read past it. */
void fuzz_one(const char *text, size_t length, apr_pool_t *pool);

#endif
