/* The recorder, on every format that has a writer. */

#include "recording.h"

static void check_file(const char *path, size_t channels, Form form, size_t frames) {
    labfmt_file *file;
    OK(labfmt_file_open(path, &file));
    check_clean(file);
    CHECK(frames_in(file, channels, form) == frames);
    labfmt_file_free(file);
}

static int writes_of_any_length_read_back(const char *format) {
    static const size_t lengths[] = {1, 0, 7, 9001, 100};
    for (int form = SINGLES; form <= CODES; form++) {
        for (size_t channels = 1; channels <= most_channels(format); channels += 2) {
            labfmt_recorder *recorder = start(format, "streamed", channels, (Form)form);
            if (!recorder) return 0;
            size_t frames = 0;
            for (size_t i = 0; i < COUNT(lengths); frames += lengths[i++]) {
                write_frames(recorder, channels, (Form)form, frames, lengths[i]);
                if (i % 2) OK(labfmt_recorder_flush(recorder));
            }
            OK(labfmt_recorder_finish(recorder));
            labfmt_recorder_free(recorder);
            check_file("streamed", channels, (Form)form, frames);
        }
    }
    return 1;
}

static int freeing_finishes_the_file(const char *format) {
    size_t channels = most_channels(format);
    labfmt_recorder *recorder = start(format, "freed", channels, SINGLES);
    if (!recorder) return 0;
    write_frames(recorder, channels, SINGLES, 0, 50);
    labfmt_recorder_free(recorder);
    check_file("freed", channels, SINGLES, 50);
    return 1;
}

static void a_refusal_leaves_the_old_file(void) {
    labfmt_recorder *recorder = start("xmx", "old", 1, SINGLES);
    write_frames(recorder, 1, SINGLES, 0, 5);
    labfmt_recorder_free(recorder);
    CHECK(start("star", "old", 1, SINGLES) == NULL);
    check_file("old", 1, SINGLES, 5);
}

static void a_value_beyond_the_scale_is_refused_or_clipped(void) {
    const double beyond[] = {1, 1e6};
    labfmt_recorder *recorder = start("siglent-bin", "refused", 2, DOUBLES);
    FAILS(LABFMT_REFUSED, "clipped", labfmt_recorder_write_f64(recorder, beyond, 2));
    write_frames(recorder, 2, DOUBLES, 0, 9);
    labfmt_recorder_free(recorder);
    check_file("refused", 2, DOUBLES, 9);

    OK(labfmt_recorder_new("siglent-bin", NULL, RATE, LABFMT_CLIP | LABFMT_SYNC, &recorder));
    OK(labfmt_recorder_add_channel(recorder, "C1", "V", -1, 1));
    OK(labfmt_recorder_create(recorder, "clipped"));
    OK(labfmt_recorder_write_f64(recorder, beyond, 2));
    OK(labfmt_recorder_finish(recorder));
    labfmt_recorder_free(recorder);
}

static void what_the_format_cannot_hold_is_noted(void) {
    labfmt_recorder *recorder;
    OK(labfmt_recorder_new("siglent-mlg", NULL, 300, 0, &recorder));
    OK(labfmt_recorder_add_channel(recorder, "T1", "V", -1, 1));
    OK(labfmt_recorder_set_text(recorder, 0, "response", "55X"));
    OK(labfmt_recorder_create(recorder, "noted"));
    MENTIONS("T1: ", labfmt_recorder_notes, recorder);
    size_t count, found = 0;
    OK(labfmt_recorder_note_count(recorder, &count));
    for (size_t i = 0; i < count; i++) {
        OK(labfmt_recorder_note_text(recorder, i, "code", text, sizeof text, NULL));
        if (!strcmp(text, "location-lost")) {
            GIVES("lost", labfmt_recorder_note_text, recorder, i, "class");
            GIVES("T1\n", labfmt_recorder_note_text, recorder, i, "traces");
            found++;
        } else if (!strcmp(text, "x-rounded")) {
            GIVES("rounded", labfmt_recorder_note_text, recorder, i, "class");
            found++;
        }
    }
    CHECK(found == 2);
    labfmt_recorder_free(recorder);
}

static void check_probe_and_peak(const labfmt_file *file) {
    double peak;
    labfmt_trace *trace = trace_at(file, 0);
    check_clean(file);
    GIVES("10.0", labfmt_file_get_text, file, "header.probes[0]");
    OK(labfmt_trace_read_f64(trace, 1, &peak, 1));
    CHECK(fabs(peak - 1.65) < 1e-4);
    labfmt_trace_free(trace);
}

static void settings_keep_the_values(void) {
    const double values[] = {0, 1.65};
    labfmt_recorder *recorder;
    labfmt_file *recorded;
    OK(labfmt_recorder_new("siglent-bin", NULL, RATE, 0, &recorder));
    OK(labfmt_recorder_add_channel(recorder, "C1", "V", -2, 2));
    OK(labfmt_recorder_add_setting(recorder, "header.probes[0]", "10"));
    OK(labfmt_recorder_create(recorder, "probed"));
    FAILS(LABFMT_MISUSE, "created", labfmt_recorder_add_setting(recorder, "header.probes[0]", "1"));
    OK(labfmt_recorder_write_f64(recorder, values, 2));
    labfmt_recorder_free(recorder);
    OK(labfmt_file_open("probed", &recorded));
    check_probe_and_peak(recorded);
    labfmt_file_free(recorded);

    labfmt_trace *trace;
    labfmt_builder *builder;
    labfmt_file *built;
    OK(labfmt_trace_from_f64("C1", "time", 0, 0.5, values, 2, 1, &trace));
    OK(labfmt_builder_new("siglent-bin", NULL, 0, &builder));
    OK(labfmt_builder_add(builder, trace));
    OK(labfmt_builder_add_setting(builder, "header.probes[0]", "10"));
    OK(labfmt_builder_build(builder, &built));
    check_probe_and_peak(built);
    labfmt_file_free(built);
    labfmt_builder_free(builder);
    labfmt_trace_free(trace);
}

int main(void) {
    CHECK(each_format(writes_of_any_length_read_back) >= 5);
    CHECK(each_format(freeing_finishes_the_file) >= 5);
    a_refusal_leaves_the_old_file();
    a_value_beyond_the_scale_is_refused_or_clipped();
    what_the_format_cannot_hold_is_noted();
    settings_keep_the_values();
    return 0;
}
