#include "base/text/csv_cell.h"

#include "base/text/text.h"

/* A spreadsheet may also split at a semicolon, so a formula must not start after one either. */
void sr_put_csv_cell(sr_buffer *buffer, const char *text, apr_pool_t *pool)
{
    text = sr_text_one_line(sr_text_or(text, ""), pool);
    bool is_quoted = strpbrk(text, ",;\"") != NULL;
    sr_put(buffer, is_quoted ? ",\"" : ",");
    for (bool is_at_start = true; *text; text++) {
        char first = text[strspn(text, " \"")];
        if (is_at_start && first && strchr("=+-@", first))
            sr_put_char(buffer, '\'');
        is_at_start = *text == ';';
        if (*text == '"')
            sr_put_char(buffer, '"');
        sr_put_char(buffer, *text);
    }
    sr_put(buffer, is_quoted ? "\"" : "");
}
