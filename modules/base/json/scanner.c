#include "base/json/scanner.h"

#include <apr_portable.h>
#include <apr_strings.h>
#include <errno.h>
#include <unistd.h>

#include "base/json/quick.h"
#include "base/json/syntax.h"
#include "base/text/encoding.h"

enum {
    WINDOW = 65536,
    MAX_NAME_BYTES = 256,
    /* A record may use all of the parser's depth, whatever it is wrapped in. */
    MAX_SKIPPED_DEPTH = 2 * SR_JSON_MAX_DEPTH
};

struct sr_scanner {
    int fd;
    int64_t size;
    int64_t offset;
    int64_t window_start;
    int64_t window_end;
    apr_status_t read_status;
    size_t window_size;
    unsigned char *window;
    int64_t last_length; /* of an object that was read */
};

sr_error *sr_scanner_open(sr_scanner **result, apr_file_t *file, apr_pool_t *pool)
{
    SR_TRY(sr_file_to_utf8(&file, pool));
    sr_scanner *scanner = *result = apr_pcalloc(pool, sizeof *scanner);
    apr_os_file_get(&scanner->fd, file);
    scanner->size = lseek(scanner->fd, 0, SEEK_END);
    /* One import may have thousands of small files open. */
    scanner->window_size =
        scanner->size > 0 && scanner->size < WINDOW ? (size_t)scanner->size : WINDOW;
    scanner->window = apr_palloc(pool, scanner->window_size);
    return NULL;
}

static bool slide_window(sr_scanner *scanner)
{
    ssize_t length = pread(scanner->fd, scanner->window, scanner->window_size, scanner->offset);
    if (length < 0)
        scanner->read_status = APR_FROM_OS_ERROR(errno);
    scanner->window_start = scanner->offset;
    scanner->window_end = scanner->offset + (length > 0 ? length : 0);
    return length > 0;
}

static inline int current_byte(sr_scanner *scanner)
{
    if ((scanner->offset < scanner->window_start || scanner->offset >= scanner->window_end) &&
        !slide_window(scanner))
        return SR_SCANNER_END;
    return scanner->window[scanner->offset - scanner->window_start];
}

static inline int take_byte(sr_scanner *scanner)
{
    int byte = current_byte(scanner);
    scanner->offset += byte != SR_SCANNER_END;
    return byte;
}

static bool is_space(int byte)
{
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

/* Not only at the start: files joined with cat have one at each seam. */
static bool skip_byte_order_mark(sr_scanner *scanner)
{
    static const unsigned char MARK[] = {0xef, 0xbb, 0xbf};
    int64_t start = scanner->offset;
    for (int i = 0; i < SR_COUNT(MARK); i++) {
        if (take_byte(scanner) != MARK[i]) {
            scanner->offset = start;
            return false;
        }
    }
    return true;
}

int sr_scanner_peek(sr_scanner *scanner)
{
    do {
        while (is_space(current_byte(scanner)))
            scanner->offset++;
    } while (skip_byte_order_mark(scanner));
    return current_byte(scanner);
}

const char *sr_scanner_glance(sr_scanner *scanner, size_t length, apr_pool_t *pool)
{
    char *text = apr_palloc(pool, length + 1);
    ssize_t count = pread(scanner->fd, text, length, scanner->offset);
    text[count > 0 ? count : 0] = '\0';
    return text;
}

size_t sr_scanner_take(sr_scanner *scanner, char *bytes, size_t size)
{
    ssize_t count = pread(scanner->fd, bytes, size, scanner->offset);
    if (count < 0) {
        scanner->read_status = APR_FROM_OS_ERROR(errno);
        return 0;
    }
    scanner->offset += count;
    return (size_t)count;
}

int64_t sr_scanner_offset(const sr_scanner *scanner)
{
    return scanner->offset;
}

int64_t sr_scanner_size(const sr_scanner *scanner)
{
    return scanner->size;
}

void sr_scanner_seek(sr_scanner *scanner, int64_t offset)
{
    scanner->offset = offset;
}

int64_t sr_scanner_line_at(sr_scanner *scanner, int64_t offset)
{
    int64_t resume_at = scanner->offset;
    int64_t line = 1;
    int byte = 0;
    for (scanner->offset = 0; scanner->offset < offset && byte != SR_SCANNER_END;) {
        byte = take_byte(scanner);
        line += byte == '\n';
    }
    scanner->offset = resume_at;
    return line;
}

sr_error *sr_scanner_check(const sr_scanner *scanner, apr_pool_t *pool)
{
    if (scanner->read_status == APR_SUCCESS)
        return NULL;
    return sr_fail(pool, SR_INVALID_BODY, "cannot be read: %pm", (void *)&scanner->read_status);
}

static sr_error *unexpected(sr_scanner *scanner, const char *expectation, apr_pool_t *pool)
{
    SR_TRY(sr_scanner_check(scanner, pool));
    int byte = current_byte(scanner);
    if (byte == SR_SCANNER_END)
        return sr_fail(pool, SR_INVALID_BODY, "not valid JSON: the input ends before %s",
                       expectation);
    if (byte < ' ' || byte > '~')
        return sr_fail(pool, SR_INVALID_BODY, "not valid JSON: byte 0x%02x where %s should be",
                       byte, expectation);
    return sr_fail(pool, SR_INVALID_BODY, "not valid JSON: '%c' where %s should be", byte,
                   expectation);
}

/* Of a string, as far as the window has it. */
static void skip_plain_text(sr_scanner *scanner)
{
    if (scanner->offset < scanner->window_start || scanner->offset >= scanner->window_end)
        return;
    const char *at = (const char *)scanner->window + (scanner->offset - scanner->window_start);
    scanner->offset += sr_json_plain_end(at, at + (scanner->window_end - scanner->offset)) - at;
}

/* The opening quote has been taken. */
static sr_error *skip_string(sr_scanner *scanner, apr_pool_t *pool)
{
    for (;;) {
        skip_plain_text(scanner);
        int byte = current_byte(scanner);
        if (byte < ' ')
            return unexpected(scanner, "a closing quote", pool);
        scanner->offset++;
        if (byte == '"')
            return NULL;
        if (byte == '\\')
            take_byte(scanner);
    }
}

static sr_error *skip_word(sr_scanner *scanner, apr_pool_t *pool)
{
    int64_t start = scanner->offset;
    for (int byte = current_byte(scanner); byte > ' ' && !strchr(",:[]{}\"", byte);
         byte = current_byte(scanner))
        scanner->offset++;
    return scanner->offset > start ? NULL : unexpected(scanner, "a value", pool);
}

sr_error *sr_scanner_skip(sr_scanner *scanner, apr_pool_t *pool)
{
    int first = sr_scanner_peek(scanner);
    if (first != '"' && first != '{' && first != '[')
        return skip_word(scanner, pool);
    int depth = 0;
    do {
        int byte = take_byte(scanner);
        if (byte == '"')
            SR_TRY(skip_string(scanner, pool));
        else if (byte == '{' || byte == '[')
            depth++;
        else if (byte == '}' || byte == ']')
            depth--;
        else if (byte == SR_SCANNER_END)
            return unexpected(scanner, "a closing bracket", pool);
        if (depth > MAX_SKIPPED_DEPTH)
            return sr_fail(pool, SR_INVALID_BODY, "JSON is nested deeper than %d levels",
                           SR_JSON_MAX_DEPTH);
    } while (depth > 0);
    return NULL;
}

/* The bytes from `start` to the present offset. */
static sr_error *copy_since(char **text, sr_scanner *scanner, int64_t start, apr_pool_t *pool)
{
    size_t length = (size_t)(scanner->offset - start);
    *text = apr_palloc(pool, length + 1);
    (*text)[length] = '\0';
    if (start >= scanner->window_start && scanner->offset <= scanner->window_end)
        memcpy(*text, scanner->window + (start - scanner->window_start), length);
    else if (pread(scanner->fd, *text, length, start) != (ssize_t)length)
        return sr_fail(pool, SR_INVALID_BODY, "changed or failed while it was being read");
    return NULL;
}

/* Spares an object that the window holds the search for its end. NULL for any other. */
static json_t *read_from_window(sr_scanner *scanner, apr_pool_t *pool)
{
    int64_t likely_end = scanner->offset + scanner->last_length + scanner->last_length / 4;
    if (likely_end > scanner->window_end && scanner->window_end < scanner->size &&
        !slide_window(scanner))
        return NULL;
    const char *text = (const char *)scanner->window + (scanner->offset - scanner->window_start);
    size_t length = (size_t)(scanner->window_end - scanner->offset);
    sr_quick_result object = sr_json_parse_start_quickly(text, length, SR_JSON_MAX_DEPTH);
    if (!object.value)
        return NULL;
    scanner->offset += scanner->last_length = (int64_t)object.length;
    return sr_json_own(object.value, pool);
}

sr_error *sr_scanner_read(json_t **value, sr_scanner *scanner, apr_pool_t *pool)
{
    *value = sr_scanner_peek(scanner) == '{' ? read_from_window(scanner, pool) : NULL;
    if (*value)
        return NULL;
    int64_t start = scanner->offset;
    SR_TRY(sr_scanner_skip(scanner, pool));
    if (scanner->offset - start > (int64_t)SR_MAX_RECORD_BYTES)
        return sr_fail(pool, SR_INVALID_BODY, "a record is larger than the limit of %d bytes",
                       SR_MAX_RECORD_BYTES);
    char *text = NULL;
    SR_TRY(copy_since(&text, scanner, start, pool));
    return sr_json_parse_input(value, text, (size_t)(scanner->offset - start), SR_JSON_RECORD_SIZE,
                               pool);
}

sr_error *sr_scanner_next(bool *has_element, sr_scanner *scanner, int64_t index, char closer,
                          apr_pool_t *pool)
{
    int opener = closer == ']' ? '[' : '{';
    if (index == 0) {
        if (sr_scanner_peek(scanner) != opener)
            return unexpected(scanner, closer == ']' ? "an array" : "an object", pool);
        scanner->offset++;
    }
    int byte = sr_scanner_peek(scanner);
    *has_element = byte != closer;
    if (index > 0 && byte != ',' && byte != closer)
        return unexpected(scanner, "a comma or a closing bracket", pool);
    scanner->offset += index > 0 || byte == closer;
    if (*has_element)
        sr_scanner_peek(scanner);
    return NULL;
}

sr_error *sr_scanner_name(const char **name, sr_scanner *scanner, apr_pool_t *pool)
{
    if (sr_scanner_peek(scanner) != '"')
        return unexpected(scanner, "a member's name", pool);
    int64_t start = scanner->offset++;
    SR_TRY(skip_string(scanner, pool));
    size_t length = (size_t)(scanner->offset - start);
    if (length > MAX_NAME_BYTES)
        return sr_fail(pool, SR_INVALID_BODY, "a member's name is longer than %d bytes",
                       MAX_NAME_BYTES);
    char *quoted = NULL;
    json_t *unescaped = NULL;
    SR_TRY(copy_since(&quoted, scanner, start, pool));
    if (strchr(quoted, '\\'))
        SR_TRY(sr_json_parse(&unescaped, quoted, length, pool));
    quoted[length - 1] = '\0';
    *name = unescaped ? sr_json_text(unescaped, "") : quoted + 1;
    if (sr_scanner_peek(scanner) != ':')
        return unexpected(scanner, "a colon", pool);
    scanner->offset++;
    sr_scanner_peek(scanner);
    return NULL;
}
