/* What the tests share. They are valid as C99 and as C++, and write to the current folder. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <labfmt.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define CHECK(condition) check(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == LABFMT_OK)
/* The call fails with that status, and its message has those words. */
#define FAILS(status, words, call) CHECK((call) == (status) && strstr(last_error(), words))
/* The call, less its three arguments for text, gives exactly or at least this. */
#define GIVES(expected, call, ...) CHECK(!call(__VA_ARGS__, text, sizeof text, NULL) && !strcmp(text, expected))
#define MENTIONS(words, call, ...) CHECK(!call(__VA_ARGS__, text, sizeof text, NULL) && strstr(text, words))

static char text[1 << 14];
static const char *subject = "";

static inline const char *last_error(void) {
    static char message[1024];
    labfmt_last_error(message, sizeof message, NULL);
    return message;
}

static inline void check(int holds, const char *condition, const char *source, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s: %s\n  last error: %s\n  last text: %s\n", source, line, subject, condition,
                last_error(), text);
        exit(1);
    }
}

static inline void check_clean(const labfmt_file *file) {
    GIVES("", labfmt_file_findings, file);
}

static inline labfmt_trace *trace_at(const labfmt_file *file, size_t index) {
    labfmt_trace *trace;
    OK(labfmt_file_trace_at(file, index, &trace));
    return trace;
}

static inline size_t length_of(const labfmt_trace *trace) {
    size_t length, columns;
    OK(labfmt_trace_size(trace, &length, &columns));
    return length;
}

static inline double number_of(const labfmt_trace *trace, const char *key) {
    double number;
    OK(labfmt_trace_get_number(trace, key, &number));
    return number;
}

/* Runs `test` on each format that the library has, and returns the sum of its results. */
static inline int each_format(int (*test)(const char *format)) {
    char formats[512];
    int sum = 0;
    OK(labfmt_formats(formats, sizeof formats, NULL));
    for (char *format = formats, *end; (end = strchr(format, '\n')) != NULL; format = end + 1) {
        *end = 0;
        subject = format;
        sum += test(format);
    }
    subject = "";
    return sum;
}

/* A file with one trace of the values 1, 2, 3 and 4. */
static inline labfmt_file *small_file(const char *format) {
    const double values[] = {1, 2, 3, 4};
    labfmt_trace *trace;
    labfmt_builder *builder;
    labfmt_file *file;
    OK(labfmt_trace_from_f64("probe", "time", 0, 0.5, values, 4, 1, &trace));
    OK(labfmt_trace_set_text(trace, "y_unit", "V"));
    OK(labfmt_builder_new(format, NULL, 0, &builder));
    OK(labfmt_builder_add(builder, trace));
    labfmt_trace_free(trace);
    OK(labfmt_builder_build(builder, &file));
    labfmt_builder_free(builder);
    return file;
}

/* The sample that recorders are given: a code that tells its frame and its channel. */
static inline int16_t code_at(size_t frame, size_t channel) {
    return (int16_t)((int)((frame * 7 + channel * 1000) % 4001) - 2000);
}
