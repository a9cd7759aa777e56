/*
 * labfmt: read, write, edit and generate instrument files. MIT or Apache-2.0, at your choice.
 *
 * These rules hold for every call.
 *
 * Status.   A call returns LABFMT_OK or the kind of its failure, and labfmt_last_error has the message.
 *           No call unwinds. As in any Rust program, running out of memory ends the process.
 * Handles.  They are opaque, and each has its own free call. A call that fails sets the handle that it
 *           would have made to NULL. No handle depends on another, so they may be freed in any order.
 * Pointers. NULL is LABFMT_MISUSE, unless a comment allows it or its length is 0. Any other pointer must be
 *           what its type says: a live handle, a string that ends in NUL, or as many elements as the
 *           length beside it. An output must not overlap another argument. No pointer is kept.
 * Text.     All of it is UTF-8, paths too, on every platform. Text comes out through three arguments:
 *           `buffer`, its `size` in bytes, and `needed`, which may be NULL and gets the size that the whole
 *           text takes with its NUL. With less room than that, the call copies as many whole characters as
 *           fit, ends them with a NUL and returns LABFMT_TOO_SMALL. So NULL, 0, &needed asks for the size.
 *           In a list, every line ends in a line feed.
 * Threads.  Any thread may use any handle, and different handles need no lock. Each comment says whether
 *           threads may share a handle during that call.
 * Versions. The interface only grows. The calling convention is C's (cdecl).
 */

#ifndef LABFMT_H
#define LABFMT_H

/* Written by cbindgen from the Rust source: `make header`. */

#include <stddef.h>
#include <stdint.h>

/**
 * The version of this header: major * 1000000 + minor * 1000 + patch.
 */
#define LABFMT_VERSION_NUMBER 1000

/**
 * A flag for a builder or a recorder: store the nearest code for a value that the scale does not hold,
 * instead of refusing it.
 */
#define LABFMT_CLIP 1

/**
 * A flag for a recorder: labfmt_recorder_finish waits until the disk has the file.
 */
#define LABFMT_SYNC 2

/**
 * The traces that a file will be built from.
 */
typedef struct labfmt_builder labfmt_builder;

/**
 * A file of any format. Edits stay in the handle until it is saved.
 */
typedef struct labfmt_file labfmt_file;

/**
 * Writes channels to a file as they are measured, in memory that does not grow. The calls go in this
 * order: new, add the channels and any settings, create, write and flush, finish, free.
 */
typedef struct labfmt_recorder labfmt_recorder;

/**
 * One signal: one or more scans of points, with an axis and units. Points are counted from 0 through
 * all scans, one scan after another.
 */
typedef struct labfmt_trace labfmt_trace;

/**
 * What a call returns: LABFMT_OK, or the kind of failure. Later versions may add kinds.
 */
typedef int32_t labfmt_status;

/**
 * The C type of a converter's integer codes.
 */
typedef int32_t labfmt_code_type;

/**
 * Success.
 */
#define LABFMT_OK 0

/**
 * A null or misaligned pointer, an impossible length, text that is not UTF-8, or a call out of order.
 */
#define LABFMT_MISUSE 1

/**
 * The caller's buffer cannot hold the result.
 */
#define LABFMT_TOO_SMALL 2

/**
 * An index, or a range of points, is past the end.
 */
#define LABFMT_OUT_OF_RANGE 3

/**
 * No field, trace, format or key has that name.
 */
#define LABFMT_NOT_FOUND 4

/**
 * A value is too long, out of range or of the wrong kind, or would break the file.
 */
#define LABFMT_REFUSED 5

/**
 * The file is of no known format, or its format cannot do what was asked.
 */
#define LABFMT_UNSUPPORTED 6

/**
 * The file holds a value that hides its structure.
 */
#define LABFMT_INVALID 7

/**
 * The file ends inside a structure that it needs.
 */
#define LABFMT_TRUNCATED 8

/**
 * A recipe has a mistake.
 */
#define LABFMT_SYNTAX 9

/**
 * The operating system failed to open, read or write a file.
 */
#define LABFMT_IO 10

/**
 * A fault in labfmt itself. The handle that the call was given is then fit only to be freed.
 */
#define LABFMT_INTERNAL 11

/**
 * int8_t
 */
#define LABFMT_I8 1

/**
 * uint8_t
 */
#define LABFMT_U8 2

/**
 * int16_t
 */
#define LABFMT_I16 3

/**
 * uint16_t
 */
#define LABFMT_U16 4

/**
 * int32_t
 */
#define LABFMT_I32 5

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Copies out the message of the calling thread's latest failure, or "" if it has had none.
 * A call that succeeds leaves the message as it was, and so does this one, even if it fails.
 * Any thread. The caller owns the buffer.
 */
labfmt_status labfmt_last_error(char *buffer, size_t size, size_t *needed);

/**
 * The version of the library that is running, in the form of LABFMT_VERSION_NUMBER.
 * Any thread. Nothing to free.
 */
int32_t labfmt_version_number(void);

/**
 * The same version as text, such as "0.1.0".
 * Any thread. The library owns the string, which lasts as long as it is loaded.
 */
const char *labfmt_version(void);

/**
 * Copies out the name of every format, a line for each.
 * Any thread. The caller owns the buffer.
 */
labfmt_status labfmt_formats(char *buffer, size_t size, size_t *needed);

/**
 * Opens the file at `path`, and tells its format from its content. Samples are read when they are asked
 * for, so the file stays open until the handle and all traces from it are freed. A damaged file opens if
 * its structure can be found: ask labfmt_file_check before trusting it. After an interrupted edit it is
 * read as it was before that edit, with a note.
 * Any thread. The caller frees `*file` with labfmt_file_free.
 */
labfmt_status labfmt_file_open(const char *path, struct labfmt_file **file);

/**
 * Like labfmt_file_open, for `size` bytes in memory.
 * Any thread. The bytes are copied. The caller frees `*file` with labfmt_file_free.
 */
labfmt_status labfmt_file_open_buffer(const void *bytes, size_t size, struct labfmt_file **file);

/**
 * Frees the handle, without saving. Traces from it stay usable. NULL is ignored.
 * No other thread may be using it.
 */
void labfmt_file_free(struct labfmt_file *file);

/**
 * Copies out the name of the file's format, such as "xmx".
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_format(const struct labfmt_file *file, char *buffer, size_t size, size_t *needed);

/**
 * Copies out the name of its revision or layout.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_variant(const struct labfmt_file *file, char *buffer, size_t size, size_t *needed);

/**
 * Copies out a file name that suits a file from labfmt_recipe_build, or "" for any other.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_name(const struct labfmt_file *file, char *buffer, size_t size, size_t *needed);

/**
 * Copies out what the latest successful opening, build, edit or repair has to say, a line for each:
 * what was lost or assumed, the fields that followed, new warnings, or the steps of a repair.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_notes(const struct labfmt_file *file, char *buffer, size_t size, size_t *needed);

/**
 * Checks the whole file, and counts its findings. An error means that data is missing or cannot be
 * trusted, and a warning that something is unusual. Findings do not make the call fail.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_check(const struct labfmt_file *file, size_t *errors, size_t *warnings);

/**
 * Copies out those findings, a line for each: "SEVERITY[CODE] FIELD at byte OFFSET: MESSAGE".
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_findings(const struct labfmt_file *file, char *buffer, size_t size, size_t *needed);

/**
 * Recomputes what is derived and drops what is cut off; labfmt_file_notes then has the steps.
 * If an error would remain, it fails and changes nothing.
 * No other thread may be using the file. Nothing to free.
 */
labfmt_status labfmt_file_repair(struct labfmt_file *file);

/**
 * Creates or replaces the file at `path`, which may be the one that was opened. After a failure or a
 * crash the path holds the whole old file or the whole new one.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_save(const struct labfmt_file *file, const char *path);

/**
 * Copies out the file's bytes, and sets `*needed` to their number. With too little room it copies
 * nothing and returns LABFMT_TOO_SMALL.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_save_buffer(const struct labfmt_file *file, void *buffer, size_t size, size_t *needed);

/**
 * Copies out the path of every field under `path`, a line for each, in file order. "" is the whole file,
 * and "channels[*].unit" that field of every channel.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_fields(const struct labfmt_file *file,
                                 const char *path,
                                 char *buffer,
                                 size_t size,
                                 size_t *needed);

/**
 * Copies out the field at `path`, such as "measurement.title", as text. A code gives its name.
 * "common.title", "common.date", "common.instrument" and "common.serial" find those in any format.
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_get_text(const struct labfmt_file *file,
                                   const char *path,
                                   char *buffer,
                                   size_t size,
                                   size_t *needed);

/**
 * Gets a field that is a number, a code or a bit. labfmt_file_get_integer is exact beyond 2^53.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_get_number(const struct labfmt_file *file, const char *path, double *value);

/**
 * Gets a field that is an integer, a code or a bit.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_get_integer(const struct labfmt_file *file, const char *path, int64_t *value);

/**
 * Sets any field from text; a code goes by name or by number. Only that field changes, and those that
 * repeat it, which labfmt_file_notes then lists. A value that does not fit, or that would break the file,
 * is refused and changes nothing. Traces that were taken before keep their old values.
 * No other thread may be using the file. The text is copied.
 */
labfmt_status labfmt_file_set_text(struct labfmt_file *file, const char *path, const char *value);

/**
 * Like labfmt_file_set_text, with a number. An integer field takes only a whole one.
 * No other thread may be using the file. Nothing to free.
 */
labfmt_status labfmt_file_set_number(struct labfmt_file *file, const char *path, double value);

/**
 * Like labfmt_file_set_text, with an integer.
 * No other thread may be using the file. Nothing to free.
 */
labfmt_status labfmt_file_set_integer(struct labfmt_file *file, const char *path, int64_t value);

/**
 * Counts the traces that can be read, whole or in part.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_trace_count(const struct labfmt_file *file, size_t *count);

/**
 * Takes the trace at `index`, from 0.
 * Threads may share the file. The caller frees `*trace` with labfmt_trace_free, before or after the file.
 */
labfmt_status labfmt_file_trace_at(const struct labfmt_file *file, size_t index, struct labfmt_trace **trace);

/**
 * Takes the trace with that id, such as "d0.v3" or "C1", in any letter case.
 * Threads may share the file. The caller frees `*trace` with labfmt_trace_free, before or after the file.
 */
labfmt_status labfmt_file_trace(const struct labfmt_file *file, const char *id, struct labfmt_trace **trace);

/**
 * Frees the handle. NULL is ignored.
 * No other thread may be using it.
 */
void labfmt_trace_free(struct labfmt_trace *trace);

/**
 * Gets the points that can be read, over all scans, and the numbers in each point: 1 for real data,
 * 2 for complex, 5 for SDF compressed time. Reading all of it takes `*length` times `*columns` numbers.
 * Threads may share the trace. Nothing to free.
 */
labfmt_status labfmt_trace_size(const struct labfmt_trace *trace, size_t *length, size_t *columns);

/**
 * Copies out one fact, or "" if the trace lacks it. The keys are those of `labfmt info --json`: "id",
 * "label", "kind", "y_unit", "x_unit", "x_domain", "response", "reference", "date", "notes" (what had to
 * be assumed, a line for each), and those of labfmt_trace_get_number.
 * Threads may share the trace. The caller owns the buffer.
 */
labfmt_status labfmt_trace_get_text(const struct labfmt_trace *trace,
                                    const char *key,
                                    char *buffer,
                                    size_t size,
                                    size_t *needed);

/**
 * Gets one fact that is a number: "points" (in a scan), "scans", "columns", "complex" (0 or 1), "missing"
 * (points that a damaged file lacks), "x_start", "x_step", "x_end", "valid_points", "valid_x_start" or
 * "valid_x_end". An uneven axis has no "x_step", which is LABFMT_NOT_FOUND.
 * Threads may share the trace. Nothing to free.
 */
labfmt_status labfmt_trace_get_number(const struct labfmt_trace *trace, const char *key, double *value);

/**
 * Describes a trace that a file will be built from; a file that it came from does not change. The keys
 * are "id", "label", "y_unit", "x_unit", "kind" (such as "power-spectrum"), "response" and "reference"
 * (such as "55X"), and "date" (such as "2024-03-09 14:45").
 * No other thread may be using the trace. The text is copied.
 */
labfmt_status labfmt_trace_set_text(struct labfmt_trace *trace, const char *key, const char *value);

/**
 * Takes one scan, from 0, with its own x.
 * Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_scan(const struct labfmt_trace *trace, size_t index, struct labfmt_trace **result);

/**
 * Takes only the points that the file marks valid, such as a spectrum's alias-free lines.
 * Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_cropped(const struct labfmt_trace *trace, struct labfmt_trace **result);

/**
 * Takes a trace of one scan as `scans` of equal length, as for a waterfall.
 * Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_split(const struct labfmt_trace *trace, size_t scans, struct labfmt_trace **result);

/**
 * Takes the trace in other units: "peak", "rms", "psd", "db", "dbm", or "raw" for the stored numbers.
 * Threads may share the trace. The caller frees `*result` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_in_units(const struct labfmt_trace *trace, const char *units, struct labfmt_trace **result);

/**
 * Reads `count` calibrated numbers, from point `start` on, and no other samples. They must be whole
 * points, all of which exist. A complex point is its real part and then its imaginary part.
 * Threads may share the trace. The caller owns the buffer.
 */
labfmt_status labfmt_trace_read_f64(const struct labfmt_trace *trace, size_t start, double *values, size_t count);

/**
 * Like labfmt_trace_read_f64, in single precision.
 * Threads may share the trace. The caller owns the buffer.
 */
labfmt_status labfmt_trace_read_f32(const struct labfmt_trace *trace, size_t start, float *values, size_t count);

/**
 * Like labfmt_trace_read_f64, for the stored integer codes. It is LABFMT_UNSUPPORTED if the file stores
 * floats, or a code does not fit `code_type`.
 * Threads may share the trace. The caller owns the buffer.
 */
labfmt_status labfmt_trace_read_codes(const struct labfmt_trace *trace,
                                      size_t start,
                                      labfmt_code_type code_type,
                                      void *codes,
                                      size_t count);

/**
 * Reads the x of `count` points from `start` on. It restarts in each scan, unless the scans join in time.
 * Threads may share the trace. The caller owns the buffer.
 */
labfmt_status labfmt_trace_read_x(const struct labfmt_trace *trace, size_t start, double *x, size_t count);

/**
 * Gets the line from a trace's codes to its values in the file's own units:
 * value = (code - centre) * gain + offset. It is LABFMT_UNSUPPORTED if the file stores floats.
 * Threads may share the trace. Nothing to free.
 */
labfmt_status labfmt_trace_calibration(const struct labfmt_trace *trace, double *centre, double *gain, double *offset);

/**
 * Makes a trace of `count` numbers, with 1 in each point, or 2 `columns` for complex data. `domain` is
 * what x measures: "time" (seconds), "frequency" (hertz), "order", "rpm", "velocity", "amplitude", "index"
 * or "other". An `id` of the format's own, such as "C3", chooses its place in the file.
 * Any thread. The values are copied. The caller frees `*trace` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_from_f64(const char *id,
                                    const char *domain,
                                    double x_start,
                                    double x_step,
                                    const double *values,
                                    size_t count,
                                    size_t columns,
                                    struct labfmt_trace **trace);

/**
 * Like labfmt_trace_from_f64, in single precision.
 * Any thread. The values are copied. The caller frees `*trace` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_from_f32(const char *id,
                                    const char *domain,
                                    double x_start,
                                    double x_step,
                                    const float *values,
                                    size_t count,
                                    size_t columns,
                                    struct labfmt_trace **trace);

/**
 * Like labfmt_trace_from_f64, for a converter's codes, where value = (code - centre) * gain + offset.
 * A format that stores codes keeps these exactly, if it has room for them.
 * Any thread. The codes are copied. The caller frees `*trace` with labfmt_trace_free.
 */
labfmt_status labfmt_trace_from_codes(const char *id,
                                      const char *domain,
                                      double x_start,
                                      double x_step,
                                      labfmt_code_type code_type,
                                      const void *codes,
                                      size_t count,
                                      double centre,
                                      double gain,
                                      double offset,
                                      struct labfmt_trace **trace);

/**
 * Gives a trace an uneven axis, with one x for each point of a scan.
 * No other thread may be using the trace. The values are copied.
 */
labfmt_status labfmt_trace_set_x(struct labfmt_trace *trace, const double *x, size_t count);

/**
 * Starts a builder for any `format` of labfmt_formats. `variant` is a revision or a layout, or NULL or ""
 * for the one that suits best. `flags` is 0 or LABFMT_CLIP.
 * Any thread. The caller frees `*builder` with labfmt_builder_free.
 */
labfmt_status labfmt_builder_new(const char *format,
                                 const char *variant,
                                 uint32_t flags,
                                 struct labfmt_builder **builder);

/**
 * Adds a trace as it is now, whether it was made or came from a file of any format.
 * No other thread may be using the builder. The caller still owns the trace, and may free it at once.
 */
labfmt_status labfmt_builder_add(struct labfmt_builder *builder, const struct labfmt_trace *trace);

/**
 * Adds a field, with a path and a value as for labfmt_file_set_text, that holds before the samples are
 * stored. They keep their values, whatever it says of their type, order, scale or sensitivity.
 * labfmt_builder_build refuses one that names nothing, or that cannot hold them.
 * No other thread may be using the builder. The text is copied.
 */
labfmt_status labfmt_builder_add_setting(struct labfmt_builder *builder, const char *path, const char *value);

/**
 * Builds a valid file of the traces so far, ready to be edited and saved. labfmt_file_notes has what the
 * format could not hold of them.
 * Threads may share the builder. The caller frees `*file` with labfmt_file_free.
 */
labfmt_status labfmt_builder_build(const struct labfmt_builder *builder, struct labfmt_file **file);

/**
 * Frees the handle. Files from it stay usable. NULL is ignored.
 * No other thread may be using it.
 */
void labfmt_builder_free(struct labfmt_builder *builder);

/**
 * Copies out a commented recipe for `format`, which builds as it stands.
 * Any thread. The caller owns the buffer.
 */
labfmt_status labfmt_recipe_template(const char *format, char *buffer, size_t size, size_t *needed);

/**
 * Builds what the TOML text `recipe` describes, into an array with room for `capacity` handles, and sets
 * `*count` to the number of files. That is 1, except for a project with a file for each trace. With too
 * little room it gives none and returns LABFMT_TOO_SMALL. Data files are looked for from `folder`, or
 * with NULL or "" from the current one. labfmt_file_notes of each file has the notes of the whole recipe.
 * `threads` work out long signals, and end before the call does: 0 is one for each core, and 1 starts none.
 * Any thread. The caller owns the array, and frees each handle with labfmt_file_free; the rest are NULL.
 */
labfmt_status labfmt_recipe_build(const char *recipe,
                                  const char *folder,
                                  size_t threads,
                                  struct labfmt_file **files,
                                  size_t capacity,
                                  size_t *count);

/**
 * Starts a recorder of channels that are all sampled `rate` times a second. `variant` is a revision or a
 * layout, or NULL or "" for the one that suits best. `flags` is 0, or LABFMT_CLIP and LABFMT_SYNC joined by |.
 * Any thread. The caller frees `*recorder` with labfmt_recorder_free.
 */
labfmt_status labfmt_recorder_new(const char *format,
                                  const char *variant,
                                  double rate,
                                  uint32_t flags,
                                  struct labfmt_recorder **recorder);

/**
 * Adds a channel of values from `lowest` to `highest`, by which a format that stores codes chooses its
 * scale. An `id` of the format's own, such as "C3", chooses its place in the file.
 * No other thread may be using the recorder. The text is copied.
 */
labfmt_status labfmt_recorder_add_channel(struct labfmt_recorder *recorder,
                                          const char *id,
                                          const char *unit,
                                          double lowest,
                                          double highest);

/**
 * Adds a channel of a converter's codes, where value = (code - centre) * gain + offset. A format that
 * stores codes keeps them exactly, if it has room for all of `code_type`.
 * No other thread may be using the recorder. The text is copied.
 */
labfmt_status labfmt_recorder_add_code_channel(struct labfmt_recorder *recorder,
                                               const char *id,
                                               const char *unit,
                                               labfmt_code_type code_type,
                                               double centre,
                                               double gain,
                                               double offset);

/**
 * Describes the channel at `index`, from 0, with a key of labfmt_trace_set_text such as "label" or "date".
 * No other thread may be using the recorder. The text is copied.
 */
labfmt_status labfmt_recorder_set_text(struct labfmt_recorder *recorder,
                                       size_t index,
                                       const char *key,
                                       const char *value);

/**
 * Adds a field that is in the headers from the start, as for labfmt_builder_add_setting.
 * labfmt_recorder_create refuses one that names nothing, or that the writer must work out itself.
 * No other thread may be using the recorder. The text is copied.
 */
labfmt_status labfmt_recorder_add_setting(struct labfmt_recorder *recorder, const char *path, const char *value);

/**
 * Creates or replaces the file at `path`. It is LABFMT_UNSUPPORTED if the format cannot be streamed, or
 * cannot hold the channels. After a failure any old file is untouched, and the call may be made again.
 * No other thread may be using the recorder, which keeps the file open until it is finished or freed.
 */
labfmt_status labfmt_recorder_create(struct labfmt_recorder *recorder, const char *path);

/**
 * Copies out what the created file could not hold of the channels, or had to assume, a line for each.
 * No other thread may be using the recorder. The caller owns the buffer.
 */
labfmt_status labfmt_recorder_notes(const struct labfmt_recorder *recorder, char *buffer, size_t size, size_t *needed);

/**
 * Writes `count` numbers, which must be whole frames: a value for every channel in turn. A value that its
 * channel's scale does not hold is LABFMT_REFUSED; frames before it may have been written, and the
 * recorder goes on. After LABFMT_IO every write fails, and what was flushed can still be repaired.
 * No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
 */
labfmt_status labfmt_recorder_write_f32(struct labfmt_recorder *recorder, const float *frames, size_t count);

/**
 * Like labfmt_recorder_write_f32, in double precision.
 * No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
 */
labfmt_status labfmt_recorder_write_f64(struct labfmt_recorder *recorder, const double *frames, size_t count);

/**
 * Like labfmt_recorder_write_f32, with codes. Every channel must be from labfmt_recorder_add_code_channel.
 * No other thread may be using the recorder. The caller keeps the buffer, and may reuse it at once.
 */
labfmt_status labfmt_recorder_write_codes(struct labfmt_recorder *recorder,
                                          labfmt_code_type code_type,
                                          const void *frames,
                                          size_t count);

/**
 * Makes all that was written survive a kill of this process. It does not wait for the disk. A file that
 * is never finished may need labfmt_file_repair before other programs read it.
 * No other thread may be using the recorder. Nothing to free.
 */
labfmt_status labfmt_recorder_flush(struct labfmt_recorder *recorder);

/**
 * Completes and closes the file. Whatever it returns, the recording is then over.
 * No other thread may be using the recorder. The caller must still free it.
 */
labfmt_status labfmt_recorder_finish(struct labfmt_recorder *recorder);

/**
 * Frees the handle. It finishes a file that is still open, but cannot report a failure. NULL is ignored.
 * No other thread may be using it.
 */
void labfmt_recorder_free(struct labfmt_recorder *recorder);

/**
 * Counts what the latest successful opening, build or edit of the file lost, rounded or assumed, or wants
 * known. The steps of an edit or a repair are not among these: labfmt_file_notes has them.
 * Threads may share the file. Nothing to free.
 */
labfmt_status labfmt_file_note_count(const struct labfmt_file *file, size_t *count);

/**
 * Copies out one fact of the note at `index`, from 0. The keys:
 *   "code"     its stable name, such as "values-rounded"
 *   "class"    "lost", "rounded", "assumed" or "information"
 *   "message"  the whole sentence, whose wording may change
 *   "traces"   the ids that it is about, a line for each
 *   "field"    the field that it is about, or ""
 *   "bound"    the most by which any number has changed, or ""
 * Threads may share the file. The caller owns the buffer.
 */
labfmt_status labfmt_file_note_text(const struct labfmt_file *file,
                                    size_t index,
                                    const char *key,
                                    char *buffer,
                                    size_t size,
                                    size_t *needed);

/**
 * Like labfmt_file_note_count, for the notes of labfmt_recorder_notes.
 * No other thread may be using the recorder. Nothing to free.
 */
labfmt_status labfmt_recorder_note_count(const struct labfmt_recorder *recorder, size_t *count);

/**
 * Like labfmt_file_note_text, for those notes.
 * No other thread may be using the recorder. The caller owns the buffer.
 */
labfmt_status labfmt_recorder_note_text(const struct labfmt_recorder *recorder,
                                        size_t index,
                                        const char *key,
                                        char *buffer,
                                        size_t size,
                                        size_t *needed);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* LABFMT_H */
