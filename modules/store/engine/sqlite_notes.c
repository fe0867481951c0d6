#include "store/engine/sqlite_notes.h"

#include <stddef.h>
#include <unistd.h>

sr_notes sr_notes_read(int lock_fd)
{
    sr_notes notes = {0};
    return pread(lock_fd, &notes, sizeof notes, 0) < 0 ? (sr_notes){0} : notes;
}

static bool note(int lock_fd, const void *member, size_t size, size_t offset)
{
    return pwrite(lock_fd, member, size, (off_t)offset) == (ssize_t)size;
}

bool sr_note_claim(int lock_fd, const sr_log_claim *claim)
{
    return note(lock_fd, claim, sizeof *claim, offsetof(sr_notes, claim));
}

bool sr_note_origin(int lock_fd, const sr_log_origin *origin)
{
    return note(lock_fd, origin, sizeof *origin, offsetof(sr_notes, origin)) &&
           sr_note_log_bytes_excused(lock_fd, 0);
}

bool sr_note_log_bytes_excused(int lock_fd, int64_t bytes)
{
    return note(lock_fd, &bytes, sizeof bytes, offsetof(sr_notes, log_bytes_excused));
}
