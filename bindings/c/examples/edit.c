/* Sets one header field in a file of any format.
 *
 *     cc -std=c99 edit.c $(pkg-config --cflags --libs labfmt) -o edit
 *     ./edit run7.xmx 'channels[0].title' 'Hammer' edited.xmx
 */

#include <stdio.h>

#include <labfmt.h>

int main(int argc, char **argv) {
    if (argc != 5) {
        fprintf(stderr, "usage: edit IN FIELD VALUE OUT\n");
        return 2;
    }
    char text[4096];
    labfmt_file *file;
    labfmt_status status = labfmt_file_open(argv[1], &file);
    if (!status) status = labfmt_file_set_text(file, argv[2], argv[3]);
    if (!status) status = labfmt_file_save(file, argv[4]);
    if (status) {
        labfmt_last_error(text, sizeof text, NULL);
        fprintf(stderr, "edit: %s\n", text);
    } else {
        labfmt_file_notes(file, text, sizeof text, NULL); /* the fields that followed, and any new warnings */
        fputs(text, stderr);
    }
    labfmt_file_free(file);
    return status ? 1 : 0;
}
