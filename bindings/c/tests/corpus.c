/* Reads the corpus in the folder given to its expected values, which expected.py puts on standard input. */

#include "support.h"

static labfmt_file *file;
static labfmt_trace *trace;

static void next_file(const char *folder) {
    static char path[1024];
    char format[32], name[256];
    int is_damaged;
    size_t errors, warnings;
    CHECK(scanf("%31s %d %255[^\n]", format, &is_damaged, name) == 3);
    snprintf(path, sizeof path, "%s/%s", folder, name);
    subject = path;
    labfmt_file_free(file);
    CHECK(labfmt_file_open(path, &file) == (strcmp(format, "-") ? LABFMT_OK : LABFMT_UNSUPPORTED));
    if (!file) return;
    GIVES(format, labfmt_file_format, file);
    CHECK(!labfmt_file_check(file, &errors, &warnings) && (errors > 0) == is_damaged);
}

static void replace_trace(labfmt_trace *next) {
    labfmt_trace_free(trace);
    trace = next;
}

static void next_trace(void) {
    char id[64], units[16];
    int scan, has_all_points;
    unsigned long points;
    labfmt_trace *next;
    CHECK(scanf("%63s %d %15s %d %lu", id, &scan, units, &has_all_points, &points) == 5);
    OK(labfmt_file_trace(file, id, &next));
    replace_trace(next);
    if (scan >= 0) {
        OK(labfmt_trace_scan(trace, (size_t)scan, &next));
        replace_trace(next);
    }
    if (!has_all_points) {
        OK(labfmt_trace_cropped(trace, &next));
        replace_trace(next);
    }
    if (strcmp(units, "-")) {
        OK(labfmt_trace_in_units(trace, units, &next));
        replace_trace(next);
    }
    CHECK(length_of(trace) == points);
}

static void next_row(void) {
    unsigned long index, columns;
    double x_tolerance, y_tolerance, expected, found[5];
    CHECK(scanf("%lu %lf %lf %lu %lf", &index, &x_tolerance, &y_tolerance, &columns, &expected) == 5);
    CHECK(!labfmt_trace_read_x(trace, index, found, 1) && fabs(found[0] - expected) <= x_tolerance);
    CHECK(columns <= COUNT(found) && (double)columns == number_of(trace, "columns"));
    OK(labfmt_trace_read_f64(trace, index, found, columns));
    for (size_t column = 0; column < columns; column++) {
        CHECK(scanf("%lf", &expected) == 1 && fabs(found[column] - expected) <= y_tolerance);
    }
}

int main(int argc, char **argv) {
    char word[8];
    int files = 0, rows = 0;
    CHECK(argc == 2);
    while (scanf("%7s", word) == 1) {
        if (!strcmp(word, "file")) {
            next_file(argv[1]);
            files++;
        } else if (!strcmp(word, "trace")) {
            next_trace();
        } else {
            next_row();
            rows++;
        }
    }
    CHECK(rows > 0);
    printf("%d rows of %d files are as expected\n", rows, files);
    labfmt_trace_free(trace);
    labfmt_file_free(file);
    return 0;
}
