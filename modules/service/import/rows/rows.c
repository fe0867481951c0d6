/* The rows of a record need not be together, so the file is read twice: first to note where each
 * record's are, and then record by record. */
#include "service/import/rows/rows.h"

#include <apr_hash.h>
#include <apr_strings.h>

#include "domain/contract/given.h"
#include "service/import/rows/row_json.h"
#include "store/tables/shops.h"

enum {
    HEAD_BYTES = 4096,
    MAX_PLACE_BYTES = 1 << 30
};

/* The importer and the places end with the source. The rest is for reading again too. */
typedef struct rows_import {
    sr_importer *importer;
    sr_rules *rules;
    sr_layout layout;
    sr_table table;
    sr_cell_reader cells;
    sr_column key;
    sr_sorter *places;
    sr_cell as_of;
    int untimed_line; /* the first without a time, or 0 */
} rows_import;

/* A contract or an attempt, while its rows are read. */
typedef struct record {
    int64_t id;
    sr_table_row first;
    sr_cell cells[SR_COLUMNS]; /* those of a line are the last row's */
    apr_hash_t *lines;         /* from a line's id to the int of its line in the file */
    int64_t size;
    sr_buffer *json;
    apr_pool_t *pool;
} record;

bool sr_source_has_rows(sr_scanner *scanner, apr_pool_t *pool)
{
    int first = sr_scanner_peek(scanner);
    if (first == '{' || first == '[' || first == '<')
        return false;
    const char *head = sr_scanner_glance(scanner, HEAD_BYTES, pool);
    size_t before_json = strcspn(head, "{");
    return strcspn(head, SR_CSV_DELIMITERS) < before_json &&
           (!head[before_json] || strcspn(head, "\r\n") < before_json);
}

static sr_error *read_as_of(rows_import *work, apr_pool_t *pool)
{
    const char *text = work->importer->import->as_of;
    sr_written_time time = {0};
    const char *fault = text ? sr_written_time_read(&time, text, work->cells.zone, pool) : NULL;
    work->as_of = (sr_cell){time.text, time.time};
    return fault ? sr_fail(pool, SR_INVALID_PARAMETER, "The time \"%s\" of --as-of or asOf %s.",
                           sr_text_excerpt(text, pool), fault)
                 : NULL;
}

static sr_error *open_table(rows_import *work, apr_pool_t *pool)
{
    sr_importer *importer = work->importer;
    sr_table *table = &work->table;
    SR_TRY(sr_layout_start(&work->layout, importer->import->maps, pool));
    SR_TRY(sr_table_open(table, importer->source->scanner, sr_count_known_columns, &work->layout,
                         pool));
    sr_error *error =
        sr_layout_fit(&work->layout, table->names, importer->import->source_count > 1, pool);
    SR_TRY(sr_error_at(error ? error : sr_import_choose_shop(importer, NULL, pool), pool,
                       "line %d: ", table->header.line));
    SR_TRY(sr_shop_rules_copy(&work->rules, importer->db, importer->shop, pool));
    work->key =
        work->layout.kind == SR_ROWS_OF_LINES ? SR_COLUMN_CONTRACT_ID : SR_COLUMN_ATTEMPT_ID;
    work->cells = (sr_cell_reader){.layout = &work->layout,
                                   .delimiter = table->delimiter,
                                   .has_escapes = table->has_escapes,
                                   .zone = sr_local_zone_make(work->rules->time_zone, pool)};
    return read_as_of(work, pool);
}

/* Rows of one record that follow each other make one place. */
static sr_error *note_places(rows_import *work, apr_pool_t *iterpool)
{
    sr_staging *staging = work->importer->staging;
    sr_place place = {0};
    for (;;) {
        sr_table_row row;
        sr_cell id = {0};
        apr_pool_clear(iterpool);
        SR_TRY(sr_table_next(&row, &work->table, iterpool));
        if (row.cells)
            SR_TRY(sr_cell_read(&id, &work->cells, &row, work->key, NULL, iterpool));
        int64_t length = row.place.offset + row.place.length - place.offset;
        if (row.cells && id.number == place.key && length < MAX_PLACE_BYTES) {
            place.length = (int32_t)length;
            continue;
        }
        if (place.key)
            SR_TRY(sr_sorter_add(work->places, place));
        if (!row.cells)
            break;
        if (staging)
            SR_TRY(sr_staging_flush_if_due(staging, iterpool));
        place = row.place;
        place.key = (int64_t)id.number;
    }
    /* Rounded ids would next be taken for rows that disagree. Each will now be seen again. */
    SR_TRY(sr_cells_conclude(&work->cells, iterpool));
    work->cells.long_ids[work->key] = (sr_long_ids){0};
    return NULL;
}

static const char *name_of(const record *made, const rows_import *work)
{
    return apr_psprintf(made->pool, "%s %" APR_INT64_T_FMT,
                        work->layout.kind == SR_ROWS_OF_LINES ? "contract" : "attempt", made->id);
}

static sr_error *read_cell(record *made, rows_import *work, const sr_table_row *row,
                           sr_column column)
{
    int place = work->layout.places[column];
    bool must_agree = made->first.cells && !SR_COLUMN_RULES[column].is_of_line;
    if (place == SR_ABSENT || (must_agree && !strcmp(row->cells[place], made->first.cells[place])))
        return NULL;
    sr_cell cell;
    SR_TRY(sr_cell_read(&cell, &work->cells, row, column, made->cells[SR_COLUMN_CURRENCY].text,
                        made->pool));
    if (!must_agree)
        made->cells[column] = cell;
    if (sr_cells_agree(&cell, &made->cells[column], column))
        return NULL;
    return sr_fail(
        made->pool, SR_INVALID_BODY, "line %d, column %s: %s has %s here, and %s on line %d",
        row->place.line, sr_column_name(&work->layout, column), name_of(made, work),
        sr_cell_excerpt(&work->cells, row, column, made->pool),
        sr_cell_excerpt(&work->cells, &made->first, column, made->pool), made->first.place.line);
}

static sr_error *add_line(record *made, const rows_import *work, const sr_table_row *row)
{
    apr_pool_t *pool = made->pool;
    const sr_cell *cells = made->cells;
    const char *id = cells[SR_COLUMN_LINE_ID].text;
    const int *earlier = apr_hash_get(made->lines, id, APR_HASH_KEY_STRING);
    int line = row->place.line;
    if (earlier)
        return sr_fail(pool, SR_INVALID_BODY, "line %d, column %s: %s has %s on line %d too", line,
                       sr_column_name(&work->layout, SR_COLUMN_LINE_ID), name_of(made, work),
                       sr_cell_excerpt(&work->cells, row, SR_COLUMN_LINE_ID, pool), *earlier);
    if (apr_hash_count(made->lines) == SR_MAX_LINES)
        return sr_fail(pool, SR_INVALID_BODY, "line %d: %s has more than %d lines", line,
                       name_of(made, work), SR_MAX_LINES);
    if (cells[SR_COLUMN_PRICE].number * cells[SR_COLUMN_QUANTITY].number >= SR_DECIMAL_LIMIT)
        return sr_fail(pool, SR_INVALID_BODY,
                       "line %d, column %s: the price times the quantity must be below 10^15", line,
                       sr_column_name(&work->layout, SR_COLUMN_PRICE));
    apr_hash_set(made->lines, id, APR_HASH_KEY_STRING, apr_pmemdup(pool, &line, sizeof line));
    sr_put_line_cells(made->json, cells, work->rules);
    return NULL;
}

static void start_record(record *made, rows_import *work, const sr_table_row *row)
{
    sr_cell cells[SR_COLUMNS];
    memcpy(cells, made->cells, sizeof cells);
    made->first = *row;
    if (!cells[SR_COLUMN_UPDATED_AT].text)
        cells[SR_COLUMN_UPDATED_AT] = work->as_of;
    if (!cells[SR_COLUMN_UPDATED_AT].text && !work->untimed_line)
        work->untimed_line = row->place.line;
    if (work->layout.kind == SR_ROWS_OF_LINES)
        sr_put_contract_cells(made->json, cells);
    else
        sr_put_attempt_cells(made->json, cells);
}

static sr_error *add_rows(record *made, rows_import *work, sr_place place)
{
    sr_table_row row;
    sr_table_go_to(&work->table, place);
    do {
        SR_TRY(sr_table_next(&row, &work->table, made->pool));
        for (sr_column column = 0; row.cells && column < SR_COLUMNS; column++)
            SR_TRY(read_cell(made, work, &row, column));
        if (!row.cells || made->cells[work->key].number != made->id)
            return sr_fail(made->pool, SR_INVALID_BODY,
                           "line %d: it changed while it was being read", place.line);
        made->size += row.place.length;
        if (made->size > (int64_t)SR_MAX_RECORD_BYTES)
            return sr_fail(made->pool, SR_INVALID_BODY,
                           "line %d: the rows of %s are larger than the limit of %d bytes",
                           row.place.line, name_of(made, work), SR_MAX_RECORD_BYTES);
        if (!made->first.cells)
            start_record(made, work, &row);
        if (work->layout.kind == SR_ROWS_OF_LINES)
            SR_TRY(add_line(made, work, &row));
    } while (row.place.offset + row.place.length < place.offset + place.length);
    return NULL;
}

/* No status would mean a running contract, so an empty cell must not end a cancellation. */
static uint64_t given_by(const record *made, const sr_layout *layout)
{
    uint64_t given = SR_GIVES_LINES;
    for (sr_column column = 0; column < SR_COLUMNS; column++) {
        if (layout->places[column] != SR_ABSENT &&
            (column != SR_COLUMN_STATUS || made->cells[column].text))
            given |= SR_COLUMN_RULES[column].gives;
    }
    return given;
}

static sr_error *blame(sr_error *error, const record *made, const rows_import *work)
{
    return error
               ? sr_error_at(error, made->pool, "line %d, column %s: %s: ", made->first.place.line,
                             sr_column_name(&work->layout, SR_COLUMN_CONTRACT_ID),
                             name_of(made, work))
               : NULL;
}

static record start_reading(int64_t id, apr_pool_t *pool)
{
    return (record){
        .id = id, .lines = apr_hash_make(pool), .json = sr_buffer_make(pool, 4095), .pool = pool};
}

static sr_error *finish_reading(json_t **json, const record *made, const rows_import *work)
{
    sr_put(made->json, work->layout.kind == SR_ROWS_OF_LINES ? "]}" : "");
    return blame(sr_json_parse(json, made->json->data, made->json->length, made->pool), made, work);
}

/* What its cells show of the file has been noted already. */
static sr_error *read_again(json_t **json, void *baton, const sr_place *places, int count,
                            apr_pool_t *pool)
{
    rows_import *work = baton;
    sr_cell_reader cells = work->cells;
    record made = start_reading(places->key, pool);
    for (int i = 0; i < count; i++)
        SR_TRY(add_rows(&made, work, places[i]));
    work->cells = cells;
    return finish_reading(json, &made, work);
}

/* Takes the places of one record, and leaves the first of the next in *place. */
static sr_error *import_record(rows_import *work, sr_place *place, apr_pool_t *pool)
{
    sr_importer *importer = work->importer;
    apr_array_header_t *places = apr_array_make(pool, 1, sizeof(sr_place));
    json_t *json = NULL;
    record made = start_reading(place->key, pool);
    while (place->key == made.id) {
        APR_ARRAY_PUSH(places, sr_place) = *place;
        SR_TRY(add_rows(&made, work, *place));
        SR_TRY(sr_sorter_take(place, work->places));
    }
    importer->origin = (sr_origin){importer->origin.source,
                                   {read_again, work},
                                   (const sr_place *)places->elts,
                                   places->nelts,
                                   false};
    SR_TRY(finish_reading(&json, &made, work));
    SR_TRY(
        blame(work->layout.kind == SR_ROWS_OF_LINES
                  ? sr_import_partial_contract(importer, json, given_by(&made, &work->layout), pool)
                  : sr_import_record(importer, SR_RECORD_ATTEMPT, json, pool),
              &made, work));
    if (importer->import->show_progress)
        importer->import->show_progress(importer->source, ++importer->records);
    return NULL;
}

static void warn_of_reading(const rows_import *work, const sr_sighting *seen, const char *how,
                            apr_pool_t *pool)
{
    if (seen->line)
        sr_import_warn(work->importer, SR_WARN_FILE_FORM, pool,
                       "%s, line %d, column %s: %s, which gives \"%s\"",
                       work->importer->source->name, seen->line,
                       sr_column_name(&work->layout, seen->column), how, seen->text);
}

static void warn_of_file(const rows_import *work, apr_pool_t *pool)
{
    sr_importer *importer = work->importer;
    const char *name = importer->source->name;
    const char *unused = sr_unused_columns(&work->layout, pool);
    if (*unused)
        sr_import_warn(importer, SR_WARN_UNUSED_COLUMNS, pool, "%s: these columns are not used: %s",
                       name, unused);
    if (work->table.title_line)
        sr_import_warn(importer, SR_WARN_FILE_FORM, pool,
                       "%s: the header is on line %d, and what is above it is not used", name,
                       work->table.header.line);
    warn_of_reading(work, &work->cells.legacy_text,
                    "text that is not UTF-8 is read as Windows-1252", pool);
    warn_of_reading(work, &work->cells.escape, "backslashes are read as a database's escapes",
                    pool);
    if (work->untimed_line && work->layout.kind == SR_ROWS_OF_LINES && !importer->import->is_forced)
        sr_import_warn(importer, SR_WARN_NO_TIME, pool,
                       "%s, line %d: rows without updatedAt are skipped where the stored contract "
                       "has a time; add that column, or give the time of the export as --as-of "
                       "(asOf on the route)",
                       name, work->untimed_line);
}

sr_error *sr_import_rows(sr_importer *importer)
{
    apr_pool_t *lasting_pool = importer->staging ? importer->staging->pool : importer->pool;
    rows_import *work = apr_pcalloc(lasting_pool, sizeof *work);
    sr_place place;
    apr_pool_t *iterpool = NULL;
    apr_pool_create(&iterpool, importer->pool);
    work->importer = importer;
    work->places = sr_sorter_make(importer->pool);
    SR_TRY(open_table(work, lasting_pool));
    SR_TRY(note_places(work, iterpool));
    SR_TRY(sr_sorter_take(&place, work->places));
    while (place.key) {
        apr_pool_clear(iterpool);
        SR_TRY(import_record(work, &place, iterpool));
    }
    SR_TRY(sr_cells_conclude(&work->cells, iterpool));
    warn_of_file(work, iterpool);
    return NULL;
}
