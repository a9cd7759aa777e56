/* Streams 1 GiB of samples through the C library, or with the format "fwrite" through stdio alone.
 *
 * Usage: stream FORMAT f32|i16 CHANNELS OUT
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <labfmt.h>

enum { FRAMES = 4096, MOST_CHANNELS = 16, TOTAL = 1 << 30 };

static float values[FRAMES * MOST_CHANNELS];
static int16_t codes[FRAMES * MOST_CHANNELS];

static void ok(labfmt_status status) {
    char message[512];
    if (status == LABFMT_OK) return;
    labfmt_last_error(message, sizeof message, NULL);
    fprintf(stderr, "%s\n", message);
    exit(1);
}

int main(int argc, char **argv) {
    size_t channels = argc == 5 ? strtoul(argv[3], NULL, 10) : 0, count = FRAMES * channels;
    if (channels < 1 || channels > MOST_CHANNELS) return 2;
    int has_codes = !strcmp(argv[2], "i16");
    size_t size = count * (has_codes ? sizeof *codes : sizeof *values);
    for (size_t i = 0; i < count; i++) {
        codes[i] = (int16_t)(i * 7 % 30000);
        values[i] = codes[i] / 32768.0f;
    }
    if (!strcmp(argv[1], "fwrite")) {
        FILE *file = fopen(argv[4], "wb");
        for (size_t done = 0; file && done < TOTAL; done += size) {
            if (fwrite(has_codes ? (void *)codes : (void *)values, size, 1, file) != 1) return 1;
        }
        return !file || fclose(file);
    }
    labfmt_recorder *recorder;
    ok(labfmt_recorder_new(argv[1], NULL, 1000, 0, &recorder));
    for (size_t i = 0; i < channels; i++) {
        ok(has_codes ? labfmt_recorder_add_code_channel(recorder, "signal", "V", LABFMT_I16, 0, 1 / 32768.0, 0)
                     : labfmt_recorder_add_channel(recorder, "signal", "V", -1, 1 + (double)i));
    }
    ok(labfmt_recorder_create(recorder, argv[4]));
    for (size_t done = 0; done < TOTAL; done += size) {
        ok(has_codes ? labfmt_recorder_write_codes(recorder, LABFMT_I16, codes, count)
                     : labfmt_recorder_write_f32(recorder, values, count));
    }
    ok(labfmt_recorder_finish(recorder));
    labfmt_recorder_free(recorder);
    return 0;
}
