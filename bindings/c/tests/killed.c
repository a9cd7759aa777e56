/* What a recorder has flushed survives a kill. POSIX only. */

#define _POSIX_C_SOURCE 200809L

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "recording.h"

enum { BLOCK = 333, FLUSHED_BLOCKS = 4 };

/* Reports its last flush, and goes on to write more than it flushes until it is killed. */
static void record(const char *format, size_t channels, int report) {
    labfmt_recorder *recorder = start(format, "killed", channels, CODES);
    if (!recorder) _exit(0);
    for (size_t block = 0; block < 200; block++) {
        write_frames(recorder, channels, CODES, block * BLOCK, BLOCK);
        if (block < FLUSHED_BLOCKS) OK(labfmt_recorder_flush(recorder));
        if (block == FLUSHED_BLOCKS) CHECK(write(report, "!", 1) == 1);
    }
    sleep(600);
    _exit(1);
}

static int flushed_frames_survive(const char *format) {
    for (size_t channels = 1; channels <= most_channels(format); channels += 2) {
        int ends[2], status;
        char mark;
        CHECK(pipe(ends) == 0);
        pid_t child = fork();
        CHECK(child >= 0);
        if (child == 0) record(format, channels, ends[1]);
        close(ends[1]);
        int has_flushed = read(ends[0], &mark, 1) == 1;
        if (has_flushed) kill(child, SIGKILL);
        CHECK(waitpid(child, &status, 0) == child);
        close(ends[0]);
        CHECK(has_flushed ? WIFSIGNALED(status) : status == 0);
        if (!has_flushed) return 0;

        labfmt_file *file;
        OK(labfmt_file_open("killed", &file));
        CHECK(frames_in(file, channels, CODES) >= BLOCK * FLUSHED_BLOCKS);
        OK(labfmt_file_repair(file));
        check_clean(file);
        CHECK(frames_in(file, channels, CODES) >= BLOCK * FLUSHED_BLOCKS);
        labfmt_file_free(file);
    }
    return 1;
}

int main(void) {
    CHECK(each_format(flushed_frames_survive) >= 5);
    return 0;
}
