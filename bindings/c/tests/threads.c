/* Threads share a file, and each has its own last error. POSIX only. */

#include <pthread.h>

#include "support.h"

static labfmt_file *file;

static void *read_and_fail(void *id) {
    char message[256];
    for (int round = 0; round < 20; round++) {
        labfmt_trace *trace = trace_at(file, 0), *none;
        double last;
        CHECK(labfmt_file_trace(file, (char *)id, &none) == LABFMT_NOT_FOUND);
        CHECK(!labfmt_trace_read_f64(trace, 3, &last, 1) && last == 4);
        CHECK(!labfmt_last_error(message, sizeof message, NULL) && strstr(message, (char *)id));
        labfmt_trace_free(trace);
    }
    return NULL;
}

int main(void) {
    char ids[][8] = {"first", "second", "third"};
    pthread_t threads[COUNT(ids)];
    file = small_file("xmx");
    OK(labfmt_file_save(file, "shared"));
    labfmt_file_free(file);
    OK(labfmt_file_open("shared", &file));
    for (size_t i = 0; i < COUNT(ids); i++) CHECK(pthread_create(&threads[i], NULL, read_and_fail, ids[i]) == 0);
    for (size_t i = 0; i < COUNT(ids); i++) CHECK(pthread_join(threads[i], NULL) == 0);
    CHECK(!*last_error());
    labfmt_file_free(file);
    return 0;
}
