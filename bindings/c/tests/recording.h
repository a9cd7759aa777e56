/* Recordings whose every sample is known. */

#include "support.h"

enum { MOST_CHANNELS = 3, RATE = 100 };
typedef enum { SINGLES, DOUBLES, CODES } Form;

#define GAIN (1.0 / 256)

static inline size_t most_channels(const char *format) {
    return !strcmp(format, "lecroy-trc") || !strcmp(format, "tek-wfm") ? 1 : (size_t)MOST_CHANNELS;
}

/* Returns NULL if the format has no writer. */
static inline labfmt_recorder *start(const char *format, const char *path, size_t channels, Form form) {
    static const char *const ids[MOST_CHANNELS] = {"force", "base", "tip"};
    labfmt_recorder *recorder;
    OK(labfmt_recorder_new(format, NULL, RATE, 0, &recorder));
    for (size_t i = 0; i < channels; i++) {
        OK(form == CODES ? labfmt_recorder_add_code_channel(recorder, ids[i], "V", LABFMT_I16, 0, GAIN, 0)
                         : labfmt_recorder_add_channel(recorder, ids[i], "V", -2000 * GAIN, 2000 * GAIN));
    }
    labfmt_status status = labfmt_recorder_create(recorder, path);
    if (status == LABFMT_OK) return recorder;
    FAILS(LABFMT_UNSUPPORTED, "cannot be streamed", status);
    labfmt_recorder_free(recorder);
    return NULL;
}

static inline void write_frames(labfmt_recorder *recorder, size_t channels, Form form, size_t first, size_t frames) {
    size_t count = frames * channels;
    void *buffer = malloc(count * sizeof(double) + 1);
    for (size_t i = 0; i < count; i++) {
        int16_t code = code_at(first + i / channels, i % channels);
        if (form == SINGLES) ((float *)buffer)[i] = (float)(code * GAIN);
        if (form == DOUBLES) ((double *)buffer)[i] = code * GAIN;
        if (form == CODES) ((int16_t *)buffer)[i] = code;
    }
    if (form == SINGLES) OK(labfmt_recorder_write_f32(recorder, (float *)buffer, count));
    if (form == DOUBLES) OK(labfmt_recorder_write_f64(recorder, (double *)buffer, count));
    if (form == CODES) OK(labfmt_recorder_write_codes(recorder, LABFMT_I16, buffer, count));
    free(buffer);
}

/* Checks every sample of the file, and returns the length of its shortest trace. */
static inline size_t frames_in(const labfmt_file *file, size_t channels, Form form) {
    size_t count, shortest = SIZE_MAX;
    CHECK(!labfmt_file_trace_count(file, &count) && count == channels);
    for (size_t channel = 0; channel < channels; channel++) {
        labfmt_trace *trace = trace_at(file, channel);
        size_t length = length_of(trace);
        double *values = (double *)malloc(length * sizeof(double));
        OK(labfmt_trace_read_f64(trace, 0, values, length));
        for (size_t i = 0; i < length; i++) {
            CHECK(fabs(values[i] - code_at(i, channel) * GAIN) <= (form == CODES ? 1e-6 : GAIN / 4));
        }
        CHECK(fabs(number_of(trace, "x_step") * RATE - 1) < 1e-6);
        GIVES("V", labfmt_trace_get_text, trace, "y_unit");
        shortest = length < shortest ? length : shortest;
        free(values);
        labfmt_trace_free(trace);
    }
    return shortest;
}
