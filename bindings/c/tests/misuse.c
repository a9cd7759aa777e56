/* A caller's mistakes are statuses. */

#include "support.h"

#define NULL_IS(name, call) FAILS(LABFMT_MISUSE, "`" name "` is null", call)
#define TEXT text, sizeof text, NULL

static labfmt_file *file, *no_file;
static labfmt_trace *trace, *no_trace;
static labfmt_builder *builder, *no_builder;
static labfmt_recorder *recorder, *no_recorder;
static double doubles[8];
static float singles[8];
static int32_t codes[8];
static size_t size, other;
static int64_t integer;

static void null_handles(void) {
    NULL_IS("file", labfmt_file_format(NULL, TEXT));
    NULL_IS("file", labfmt_file_variant(NULL, TEXT));
    NULL_IS("file", labfmt_file_name(NULL, TEXT));
    NULL_IS("file", labfmt_file_notes(NULL, TEXT));
    NULL_IS("file", labfmt_file_note_count(NULL, &size));
    NULL_IS("file", labfmt_file_note_text(NULL, 0, "code", TEXT));
    NULL_IS("file", labfmt_file_check(NULL, &size, &other));
    NULL_IS("file", labfmt_file_findings(NULL, TEXT));
    NULL_IS("file", labfmt_file_repair(NULL));
    NULL_IS("file", labfmt_file_save(NULL, "out"));
    NULL_IS("file", labfmt_file_save_buffer(NULL, text, sizeof text, &size));
    NULL_IS("file", labfmt_file_fields(NULL, "", TEXT));
    NULL_IS("file", labfmt_file_get_text(NULL, "a", TEXT));
    NULL_IS("file", labfmt_file_get_number(NULL, "a", doubles));
    NULL_IS("file", labfmt_file_get_integer(NULL, "a", &integer));
    NULL_IS("file", labfmt_file_set_text(NULL, "a", "b"));
    NULL_IS("file", labfmt_file_set_number(NULL, "a", 1));
    NULL_IS("file", labfmt_file_set_integer(NULL, "a", 1));
    NULL_IS("file", labfmt_file_trace_count(NULL, &size));
    NULL_IS("file", labfmt_file_trace_at(NULL, 0, &no_trace));
    NULL_IS("file", labfmt_file_trace(NULL, "a", &no_trace));
    NULL_IS("trace", labfmt_trace_size(NULL, &size, &other));
    NULL_IS("trace", labfmt_trace_get_text(NULL, "id", TEXT));
    NULL_IS("trace", labfmt_trace_get_number(NULL, "points", doubles));
    NULL_IS("trace", labfmt_trace_set_text(NULL, "id", "a"));
    NULL_IS("trace", labfmt_trace_scan(NULL, 0, &no_trace));
    NULL_IS("trace", labfmt_trace_cropped(NULL, &no_trace));
    NULL_IS("trace", labfmt_trace_split(NULL, 1, &no_trace));
    NULL_IS("trace", labfmt_trace_in_units(NULL, "raw", &no_trace));
    NULL_IS("trace", labfmt_trace_read_f64(NULL, 0, doubles, 1));
    NULL_IS("trace", labfmt_trace_read_f32(NULL, 0, singles, 1));
    NULL_IS("trace", labfmt_trace_read_codes(NULL, 0, LABFMT_I32, codes, 1));
    NULL_IS("trace", labfmt_trace_read_x(NULL, 0, doubles, 1));
    NULL_IS("trace", labfmt_trace_calibration(NULL, doubles, doubles + 1, doubles + 2));
    NULL_IS("trace", labfmt_trace_set_x(NULL, doubles, 4));
    NULL_IS("trace", labfmt_builder_add(builder, NULL));
    NULL_IS("builder", labfmt_builder_add(NULL, trace));
    NULL_IS("builder", labfmt_builder_build(NULL, &no_file));
    NULL_IS("recorder", labfmt_recorder_add_channel(NULL, "a", "V", 0, 1));
    NULL_IS("recorder", labfmt_recorder_add_code_channel(NULL, "a", "V", LABFMT_I16, 0, 1, 0));
    NULL_IS("recorder", labfmt_recorder_add_setting(NULL, "a", "b"));
    NULL_IS("builder", labfmt_builder_add_setting(NULL, "a", "b"));
    NULL_IS("recorder", labfmt_recorder_set_text(NULL, 0, "label", "a"));
    NULL_IS("recorder", labfmt_recorder_create(NULL, "out"));
    NULL_IS("recorder", labfmt_recorder_notes(NULL, TEXT));
    NULL_IS("recorder", labfmt_recorder_note_count(NULL, &size));
    NULL_IS("recorder", labfmt_recorder_note_text(NULL, 0, "code", TEXT));
    NULL_IS("recorder", labfmt_recorder_write_f32(NULL, singles, 1));
    NULL_IS("recorder", labfmt_recorder_write_f64(NULL, doubles, 1));
    NULL_IS("recorder", labfmt_recorder_write_codes(NULL, LABFMT_I32, codes, 1));
    NULL_IS("recorder", labfmt_recorder_flush(NULL));
    NULL_IS("recorder", labfmt_recorder_finish(NULL));
    labfmt_file_free(NULL);
    labfmt_trace_free(NULL);
    labfmt_builder_free(NULL);
    labfmt_recorder_free(NULL);
}

static void null_arguments(void) {
    no_file = file;
    NULL_IS("path", labfmt_file_open(NULL, &no_file));
    CHECK(no_file == NULL);
    NULL_IS("file", labfmt_file_open("in", NULL));
    NULL_IS("bytes", labfmt_file_open_buffer(NULL, 1, &no_file));
    NULL_IS("buffer", labfmt_formats(NULL, 1, NULL));
    NULL_IS("warnings", labfmt_file_check(file, &size, NULL));
    NULL_IS("needed", labfmt_file_save_buffer(file, text, sizeof text, NULL));
    NULL_IS("value", labfmt_file_set_text(file, "common.title", NULL));
    NULL_IS("value", labfmt_trace_get_number(trace, "points", NULL));
    NULL_IS("values", labfmt_trace_read_f64(trace, 0, NULL, 1));
    NULL_IS("values", labfmt_trace_from_f32("a", "time", 0, 1, NULL, 1, 1, &no_trace));
    NULL_IS("domain", labfmt_trace_from_codes("a", NULL, 0, 1, LABFMT_I32, codes, 1, 0, 1, 0, &no_trace));
    NULL_IS("format", labfmt_builder_new(NULL, NULL, 0, &no_builder));
    NULL_IS("format", labfmt_recipe_template(NULL, TEXT));
    NULL_IS("recipe", labfmt_recipe_build(NULL, NULL, 0, &no_file, 1, &size));
    NULL_IS("format", labfmt_recorder_new(NULL, NULL, 1, 0, &no_recorder));
    NULL_IS("frames", labfmt_recorder_write_f32(recorder, NULL, 2));
    OK(labfmt_trace_read_f64(trace, 4, NULL, 0));
}

static void wrong_lengths_and_values(void) {
    FAILS(LABFMT_OUT_OF_RANGE, "4 points", labfmt_trace_read_f64(trace, 1, doubles, 4));
    FAILS(LABFMT_OUT_OF_RANGE, "4 points", labfmt_trace_read_f32(trace, 0, singles, 1000000));
    FAILS(LABFMT_OUT_OF_RANGE, "4 points", labfmt_trace_read_x(trace, SIZE_MAX, doubles, 2));
    FAILS(LABFMT_OUT_OF_RANGE, "no trace 1", labfmt_file_trace_at(file, 1, &no_trace));
    FAILS(LABFMT_OUT_OF_RANGE, "no scan 1", labfmt_trace_scan(trace, 1, &no_trace));
    FAILS(LABFMT_MISUSE, "length", labfmt_trace_read_f64(trace, 0, doubles, SIZE_MAX));
    FAILS(LABFMT_MISUSE, "length", labfmt_file_open_buffer(text, SIZE_MAX, &no_file));
    FAILS(LABFMT_MISUSE, "aligned", labfmt_trace_read_codes(trace, 0, LABFMT_I32, (char *)codes + 1, 1));
    FAILS(LABFMT_MISUSE, "labfmt_code_type", labfmt_trace_read_codes(trace, 0, 0, codes, 1));
    FAILS(LABFMT_MISUSE, "whole points", labfmt_trace_from_f64("a", "time", 0, 1, doubles, 3, 2, &no_trace));
    FAILS(LABFMT_MISUSE, "columns", labfmt_trace_from_f64("a", "time", 0, 1, doubles, 3, 0, &no_trace));
    FAILS(LABFMT_MISUSE, "4 values", labfmt_trace_set_x(trace, doubles, 3));
    FAILS(LABFMT_MISUSE, "UTF-8", labfmt_file_open("gr\xf6\xdf", &no_file));
    FAILS(LABFMT_MISUSE, "flags", labfmt_builder_new("sdf", NULL, LABFMT_SYNC, &no_builder));
    FAILS(LABFMT_NOT_FOUND, "did you mean `xmx`", labfmt_builder_new("xmz", NULL, 0, &no_builder));
    FAILS(LABFMT_NOT_FOUND, "y_unit", labfmt_trace_get_text(trace, "unit", TEXT));
    FAILS(LABFMT_REFUSED, "none", labfmt_builder_build(builder, &no_file));
    FAILS(LABFMT_REFUSED, "gain", labfmt_recorder_add_code_channel(recorder, "a", "V", LABFMT_I16, 0, 0, 0));
}

static void calls_out_of_order(void) {
    FAILS(LABFMT_MISUSE, "no file yet", labfmt_recorder_write_f32(recorder, singles, 2));
    FAILS(LABFMT_MISUSE, "no file yet", labfmt_recorder_finish(recorder));
    FAILS(LABFMT_REFUSED, "none", labfmt_recorder_create(recorder, "out"));
    OK(labfmt_recorder_add_channel(recorder, "a", "V", 0, 1));
    OK(labfmt_recorder_add_channel(recorder, "b", "V", 0, 1));
    FAILS(LABFMT_OUT_OF_RANGE, "no channel 2", labfmt_recorder_set_text(recorder, 2, "label", "c"));
    FAILS(LABFMT_IO, "absent", labfmt_recorder_create(recorder, "absent/out"));
    OK(labfmt_recorder_create(recorder, "out"));
    FAILS(LABFMT_MISUSE, "already", labfmt_recorder_create(recorder, "out"));
    FAILS(LABFMT_MISUSE, "already", labfmt_recorder_add_channel(recorder, "c", "V", 0, 1));
    FAILS(LABFMT_MISUSE, "whole frames of 2", labfmt_recorder_write_f32(recorder, singles, 3));
    FAILS(LABFMT_REFUSED, "takes values", labfmt_recorder_write_codes(recorder, LABFMT_I32, codes, 2));
    OK(labfmt_recorder_write_f32(recorder, singles, 2));
    OK(labfmt_recorder_finish(recorder));
    FAILS(LABFMT_MISUSE, "has finished", labfmt_recorder_flush(recorder));
    FAILS(LABFMT_MISUSE, "has finished", labfmt_recorder_finish(recorder));
}

static void text_is_cut_between_characters(void) {
    char *three = (char *)malloc(3);
    OK(labfmt_trace_set_text(trace, "label", "a\xc2\xb5"));
    CHECK(labfmt_trace_get_text(trace, "label", NULL, 0, &size) == LABFMT_TOO_SMALL && size == 4);
    CHECK(labfmt_trace_get_text(trace, "label", three, 3, NULL) == LABFMT_TOO_SMALL && !strcmp(three, "a"));
    CHECK(labfmt_last_error(three, 3, &size) == LABFMT_TOO_SMALL && size == strlen(last_error()) + 1);
    CHECK(strstr(last_error(), "needs 4 bytes") != NULL);
    CHECK(labfmt_trace_get_text(trace, "lable", three, 3, &size) == LABFMT_NOT_FOUND && !*three && size == 0);
    free(three);
}

static void the_versions_agree(void) {
    int number = labfmt_version_number();
    sprintf(text, "%d.%d.%d", number / 1000000, number / 1000 % 1000, number % 1000);
    CHECK(number == LABFMT_VERSION_NUMBER && !strcmp(text, labfmt_version()));
}

int main(void) {
    CHECK(!*last_error());
    file = small_file("sdf");
    trace = trace_at(file, 0);
    OK(labfmt_builder_new("sdf", "", 0, &builder));
    OK(labfmt_recorder_new("xmx", "", 100, 0, &recorder));
    null_handles();
    null_arguments();
    wrong_lengths_and_values();
    calls_out_of_order();
    text_is_cut_between_characters();
    the_versions_agree();
    labfmt_file_free(file);
    labfmt_trace_free(trace);
    labfmt_builder_free(builder);
    labfmt_recorder_free(recorder);
    return 0;
}
