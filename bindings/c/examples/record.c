/* Streams one second of three channels to an XMX file, as an acquisition loop would.
 *
 *     cc -std=c99 record.c $(pkg-config --cflags --libs labfmt) -lm -o record && ./record run7.xmx
 */

#include <math.h>
#include <stdio.h>

#include <labfmt.h>

enum { CHANNELS = 3, RATE = 48000, BLOCK = 4800 };

/* Stands in for a converter: fills BLOCK frames, each with a value for every channel. */
static void acquire(int first, float *frames) {
    const double turn = 6.283185307179586;
    for (int frame = 0; frame < BLOCK; frame++) {
        double t = (double)(first + frame) / RATE;
        *frames++ = (float)(10 * sin(turn * 50 * t));
        *frames++ = (float)(2 * sin(turn * 50 * t - 1));
        *frames++ = (float)(exp(-3 * t) * sin(turn * 440 * t));
    }
}

static labfmt_status record(labfmt_recorder *recorder, const char *path) {
    static float frames[BLOCK * CHANNELS];
    labfmt_status status = labfmt_recorder_add_channel(recorder, "force", "N", -10, 10);
    if (!status) status = labfmt_recorder_add_channel(recorder, "base", "g", -2, 2);
    if (!status) status = labfmt_recorder_add_channel(recorder, "tip", "g", -1, 1);
    if (!status) status = labfmt_recorder_create(recorder, path);
    for (int first = 0; !status && first < RATE; first += BLOCK) {
        acquire(first, frames);
        status = labfmt_recorder_write_f32(recorder, frames, BLOCK * CHANNELS);
        if (!status) status = labfmt_recorder_flush(recorder); /* from here on, a crash cannot lose the block */
    }
    return status ? status : labfmt_recorder_finish(recorder);
}

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: record OUT.xmx\n");
        return 2;
    }
    labfmt_recorder *recorder;
    labfmt_status status = labfmt_recorder_new("xmx", NULL, RATE, LABFMT_SYNC, &recorder);
    if (!status) status = record(recorder, argv[1]);
    if (status) {
        char message[512];
        labfmt_last_error(message, sizeof message, NULL);
        fprintf(stderr, "record: %s\n", message);
    }
    labfmt_recorder_free(recorder);
    return status ? 1 : 0;
}
