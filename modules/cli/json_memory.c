#include "cli/json_memory.h"

#include <jansson.h>
#include <malloc.h>
#include <stdlib.h>

/* A record is hundreds of blocks, and malloc keeps only seven of a size at hand. */
enum {
    STEP = 8,
    SIZES = 40,
    MAX_SPARE_BLOCKS = 4096
};

typedef struct block {
    struct block *next;
} block;

/* They stay malloc's own, so that any thread may free one. Those at i have i * STEP bytes or more.
 */
static _Thread_local block *spare[SIZES];
static _Thread_local int room;

static void *take(size_t size)
{
    /* malloc's sizes are odd multiples of STEP, from three on. */
    size_t at = size <= (size_t)3 * STEP ? 3 : (size + STEP - 1) / STEP | 1;
    block *found = at < SIZES ? spare[at] : NULL;
    if (!found)
        return malloc(size);
    spare[at] = found->next;
    room++;
    return found;
}

static void give_back(void *memory)
{
    size_t at = room > 0 && memory ? malloc_usable_size(memory) / STEP : 0;
    if (at == 0 || at >= SIZES) {
        free(memory);
        return;
    }
    ((block *)memory)->next = spare[at];
    spare[at] = memory;
    room--;
}

void sr_json_memory_reuse(void)
{
    /* AddressSanitizer could not see a use of what is kept. */
#ifndef __SANITIZE_ADDRESS__
    room = MAX_SPARE_BLOCKS;
#endif
    json_set_alloc_funcs(take, give_back);
}
