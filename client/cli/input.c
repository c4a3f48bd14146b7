#include "client/cli/input.h"

#include "client/cli/files.h"

#include <string.h>

static int read_basis(const char *path, struct submission *input)
{
    struct saddle_error error;
    FILE *file = open_input(path);
    if (!file)
        return EXIT_BAD_INPUT;
    bool ok = start_read_basis(&input->arena, &input->start, saddle_file_source(file), input->model,
                               &error);
    fclose(file);
    return ok ? EXIT_OK : complain_of(path, &error);
}

int read_input(const struct arguments *arguments, struct submission *input)
{
    const char *format_name = flag_value(arguments, "format"),
               *basis = flag_value(arguments, "read-basis");
    int format = choice_index(INPUT_FORMATS, format_name ? format_name : "auto");
    *input = (struct submission){0};
    if (format < 0)
        return complain(EXIT_BAD_INPUT, "--format must be one of " INPUT_FORMATS);
    if (basis && strcmp(basis, "-") == 0 && strcmp(arguments->operand, "-") == 0)
        return complain(EXIT_BAD_INPUT, "the model and the basis cannot both be standard input");
    FILE *file = open_input(arguments->operand);
    if (!file)
        return EXIT_BAD_INPUT;
    struct saddle_error error;
    bool ok = submission_read(input, saddle_file_source(file), format, arguments->options,
                              &(struct input_limits){0}, &error);
    fclose(file);
    if (!ok)
        return complain_of(error.code == SADDLE_INVALID_OPTION ? NULL : arguments->operand, &error);
    for (int32_t k = 0; k < saddle_strings_count(input->model->warnings); k++)
        complain(0, "warning: %s", saddle_strings_at(input->model->warnings, k));
    return basis ? read_basis(basis, input) : EXIT_OK;
}
