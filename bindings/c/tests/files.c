/* Building, reading, editing, repairing and saving. */

#include "support.h"

static int a_built_file_reads_back_from_a_path_and_a_buffer(const char *format) {
    const char *path = "gr\xc3\xb6\xc3\x9f" "e \xe6\xb8\xac\xe5\xae\x9a.dat";
    labfmt_file *built = small_file(format), *opened[2];
    size_t size, count;
    CHECK(labfmt_file_save_buffer(built, NULL, 0, &size) == LABFMT_TOO_SMALL);
    void *bytes = malloc(size);
    CHECK(labfmt_file_save_buffer(built, bytes, size - 1, &count) == LABFMT_TOO_SMALL && count == size);
    OK(labfmt_file_save_buffer(built, bytes, size, &count));
    OK(labfmt_file_save(built, path));
    labfmt_file_free(built);
    OK(labfmt_file_open(path, &opened[0]));
    OK(labfmt_file_open_buffer(bytes, size, &opened[1]));
    free(bytes);
    for (size_t i = 0; i < 2; i++) {
        GIVES(format, labfmt_file_format, opened[i]);
        check_clean(opened[i]);
        CHECK(!labfmt_file_trace_count(opened[i], &count) && count == 1);
        labfmt_trace *trace = trace_at(opened[i], 0);
        labfmt_file_free(opened[i]);
        float singles[2];
        double doubles[4];
        OK(labfmt_trace_read_f32(trace, 2, singles, 2));
        OK(labfmt_trace_read_f64(trace, 0, doubles, 4));
        CHECK(fabs(singles[0] - 3) < 1e-3 && fabs(singles[1] - 4) < 1e-3 && fabs(doubles[0] - 1) < 1e-3);
        labfmt_trace_free(trace);
    }
#ifndef _WIN32 /* whose C library takes no UTF-8 */
    CHECK(remove(path) == 0);
#endif
    return 1;
}

static int a_template_builds(const char *format) {
    labfmt_file *files[8];
    size_t count;
    OK(labfmt_recipe_template(format, text, sizeof text, NULL));
    OK(labfmt_recipe_build(text, NULL, 0, files, COUNT(files), &count));
    CHECK(count > 0 && files[count] == NULL);
    for (size_t i = 0; i < count; i++) {
        GIVES(format, labfmt_file_format, files[i]);
        MENTIONS(".", labfmt_file_name, files[i]);
        check_clean(files[i]);
        labfmt_file_free(files[i]);
    }
    return 1;
}

static void a_project_needs_room_for_each_file(void) {
    const char *recipe = "version = 1\nformat = 'star'\n[[trace]]\nrepeat = 2\nresponse = '{n}Z'\n"
                         "axis = { rate = 4, points = 4 }\nsignal = { type = 'constant', value = 2.5 }\n";
    labfmt_file *files[2];
    size_t count;
    FAILS(LABFMT_TOO_SMALL, "2 handles", labfmt_recipe_build(recipe, "", 1, files, 1, &count));
    CHECK(count == 2 && files[0] == NULL);
    OK(labfmt_recipe_build(recipe, "", 1, files, 2, &count));
    MENTIONS("2Z.TIM", labfmt_file_name, files[1]);
    labfmt_file_free(files[0]);
    labfmt_file_free(files[1]);
    FAILS(LABFMT_SYNTAX, "line 2", labfmt_recipe_build("version = 1\nformt = 'sdf'", NULL, 0, files, 2, &count));
}

static void notes_have_codes(void) {
    const char *recipe = "version = 1\nformat = 'siglent-bin'\n[[trace]]\n"
                         "axis = { rate = 4, points = 9 }\nsignal = { type = 'sine', frequency = 0.3 }\n";
    labfmt_file *file;
    size_t count, found = 0;
    OK(labfmt_recipe_build(recipe, NULL, 1, &file, 1, &count));
    OK(labfmt_file_note_count(file, &count));
    for (size_t i = 0; i < count; i++) {
        OK(labfmt_file_note_text(file, i, "code", text, sizeof text, NULL));
        if (strcmp(text, "values-rounded")) continue;
        GIVES("rounded", labfmt_file_note_text, file, i, "class");
        MENTIONS("quantised", labfmt_file_note_text, file, i, "message");
        OK(labfmt_file_note_text(file, i, "bound", text, sizeof text, NULL));
        CHECK(atof(text) > 1e-6 && atof(text) < 1e-4);
        FAILS(LABFMT_NOT_FOUND, "code, class", labfmt_file_note_text(file, i, "kind", text, sizeof text, NULL));
        found++;
    }
    CHECK(found == 1);
    FAILS(LABFMT_OUT_OF_RANGE, "note", labfmt_file_note_text(file, count, "code", text, sizeof text, NULL));
    OK(labfmt_file_set_number(file, "header.probes[3]", 10));
    CHECK(!labfmt_file_note_count(file, &count) && count == 0);
    labfmt_file_free(file);
}

static void fields_are_set_by_path_and_saved_over_their_own_file(void) {
    labfmt_file *file = small_file("star");
    double number;
    int64_t integer;
    OK(labfmt_file_save(file, "edited"));
    labfmt_file_free(file);
    OK(labfmt_file_open("edited", &file));
    MENTIONS("\nmeasurement.title\n", labfmt_file_fields, file, "");
    OK(labfmt_file_set_text(file, "measurement.title", "Pr\xc3\xbc" "fstand 7"));
    OK(labfmt_file_set_text(file, "measurement.window", "hanning"));
    OK(labfmt_file_set_number(file, "measurement.averages", 16));
    CHECK(!labfmt_file_get_number(file, "measurement.averages", &number) && number == 16);
    OK(labfmt_file_set_integer(file, "measurement.averages", 32));
    FAILS(LABFMT_REFUSED, "averages", labfmt_file_set_number(file, "measurement.averages", 1.5));
    FAILS(LABFMT_REFUSED, "would break", labfmt_file_set_integer(file, "measurement.line_count", 9));
    FAILS(LABFMT_REFUSED, "not a number", labfmt_file_get_number(file, "measurement.title", &number));
    FAILS(LABFMT_NOT_FOUND, "did you mean", labfmt_file_get_integer(file, "measurement.avrages", &integer));
    OK(labfmt_file_save(file, "edited"));
    labfmt_file_free(file);
    OK(labfmt_file_open("edited", &file));
    GIVES("Pr\xc3\xbc" "fstand 7", labfmt_file_get_text, file, "measurement.title");
    GIVES("hanning", labfmt_file_get_text, file, "measurement.window");
    CHECK(!labfmt_file_get_integer(file, "measurement.averages", &integer) && integer == 32);
    labfmt_file_free(file);
}

static void an_edit_shows_in_later_traces_only(void) {
    labfmt_file *file = small_file("xmx");
    labfmt_trace *before = trace_at(file, 0);
    OK(labfmt_file_set_number(file, "channels[0].sample_rate", 0.25));
    labfmt_trace *after = trace_at(file, 0);
    CHECK(number_of(before, "x_step") == 0.5 && number_of(after, "x_step") == 4);
    labfmt_trace_free(before);
    labfmt_trace_free(after);
    labfmt_file_free(file);
}

static void a_cut_file_is_reported_and_repaired(void) {
    static char bytes[4096];
    labfmt_file *file = small_file("star");
    size_t size, errors, warnings;
    OK(labfmt_file_save_buffer(file, bytes, sizeof bytes, &size));
    labfmt_file_free(file);
    OK(labfmt_file_open_buffer(bytes, size - 8, &file));
    CHECK(!labfmt_file_check(file, &errors, &warnings) && errors == 1);
    MENTIONS("error[truncated]", labfmt_file_findings, file);
    labfmt_trace *trace = trace_at(file, 0);
    CHECK(length_of(trace) == 3 && number_of(trace, "missing") == 1);
    labfmt_trace_free(trace);
    OK(labfmt_file_repair(file));
    MENTIONS("line_count", labfmt_file_notes, file);
    check_clean(file);
    labfmt_file_free(file);
    FAILS(LABFMT_UNSUPPORTED, "known format", labfmt_file_open_buffer("no instrument's", 15, &file));
    FAILS(LABFMT_IO, "absent", labfmt_file_open("absent", &file));
}

/* Builds a file of `trace`, frees that, and returns the file's own trace. */
static labfmt_trace *through(const char *format, const char *variant, labfmt_trace *trace) {
    labfmt_builder *builder;
    labfmt_file *file;
    OK(labfmt_builder_new(format, variant, 0, &builder));
    OK(labfmt_builder_add(builder, trace));
    OK(labfmt_builder_build(builder, &file));
    GIVES(variant, labfmt_file_variant, file);
    labfmt_trace_free(trace);
    trace = trace_at(file, 0);
    labfmt_builder_free(builder);
    labfmt_file_free(file);
    return trace;
}

static void codes_are_kept(void) {
    const uint8_t codes[] = {0, 128, 255};
    labfmt_trace *trace;
    int32_t wide[3];
    int8_t narrow[3];
    double centre, gain, offset;
    OK(labfmt_trace_from_codes("C2", "time", 0, 1e-6, LABFMT_U8, codes, 3, 128, 0.25, 1, &trace));
    trace = through("siglent-bin", "2018", trace);
    GIVES("C2", labfmt_trace_get_text, trace, "id");
    OK(labfmt_trace_read_codes(trace, 0, LABFMT_I32, wide, 3));
    CHECK(wide[0] == 0 && wide[1] == 128 && wide[2] == 255);
    FAILS(LABFMT_UNSUPPORTED, "128", labfmt_trace_read_codes(trace, 0, LABFMT_I8, narrow, 3));
    OK(labfmt_trace_calibration(trace, &centre, &gain, &offset));
    CHECK(centre == 128 && gain == 0.25 && offset == 1);
    labfmt_trace_free(trace);
}

static void a_complex_waterfall_keeps_its_description(void) {
    const float values[] = {1, -1, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6};
    const double x[] = {10, 20, 80};
    labfmt_trace *whole, *trace, *scan;
    double read[6];
    OK(labfmt_trace_from_f32("frf", "frequency", 0, 1, values, COUNT(values), 2, &whole));
    OK(labfmt_trace_split(whole, 2, &trace));
    labfmt_trace_free(whole);
    OK(labfmt_trace_set_x(trace, x, 3));
    OK(labfmt_trace_set_text(trace, "kind", "frequency-response"));
    OK(labfmt_trace_set_text(trace, "label", "Bump test"));
    OK(labfmt_trace_set_text(trace, "response", "55X"));
    OK(labfmt_trace_set_text(trace, "reference", "3Z"));
    OK(labfmt_trace_set_text(trace, "date", "2024-03-09 14:45"));
    trace = through("sdf", "rev3", trace);
    GIVES("frequency-response", labfmt_trace_get_text, trace, "kind");
    GIVES("55X", labfmt_trace_get_text, trace, "response");
    GIVES("3Z", labfmt_trace_get_text, trace, "reference");
    MENTIONS("Bump test", labfmt_trace_get_text, trace, "label");
    MENTIONS("2024-03-09 14:45", labfmt_trace_get_text, trace, "date");
    CHECK(number_of(trace, "scans") == 2 && number_of(trace, "complex") == 1);
    FAILS(LABFMT_NOT_FOUND, "x_step", labfmt_trace_get_number(trace, "x_step", read));
    FAILS(LABFMT_UNSUPPORTED, "codes", labfmt_trace_calibration(trace, read, read + 1, read + 2));
    OK(labfmt_trace_scan(trace, 1, &scan));
    CHECK(!labfmt_trace_read_f64(scan, 0, read, 6) && read[0] == 4 && read[5] == -6);
    CHECK(!labfmt_trace_read_x(scan, 1, read, 2) && read[0] == 20 && read[1] == 80);
    labfmt_trace_free(scan);
    labfmt_trace_free(trace);
}

int main(void) {
    CHECK(each_format(a_built_file_reads_back_from_a_path_and_a_buffer) >= 7);
    CHECK(each_format(a_template_builds) >= 7);
    a_project_needs_room_for_each_file();
    notes_have_codes();
    fields_are_set_by_path_and_saved_over_their_own_file();
    an_edit_shows_in_later_traces_only();
    a_cut_file_is_reported_and_repaired();
    codes_are_kept();
    a_complex_waterfall_keeps_its_description();
    return 0;
}
