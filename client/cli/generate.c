/* saddle generate */
#include "client/cli/commands.h"
#include "client/cli/files.h"

#include <string.h>

static int run(const struct arguments *arguments)
{
    const char *path = flag_value(arguments, "output"), *format = flag_value(arguments, "format");
    int64_t nonzeros = 100000, seed = 1;
    path = path ? path : "-";
    format = format ? format : has_extension(path, "lp") ? "lp" : "mps";
    if (!flag_integer(arguments, "nonzeros", &nonzeros) || !flag_integer(arguments, "seed", &seed))
        return EXIT_BAD_INPUT;
    if (strcmp(format, "lp") != 0 && strcmp(format, "mps") != 0)
        return complain(EXIT_BAD_INPUT, "--format must be mps or lp");
    struct saddle_error error;
    struct output_file output;
    struct saddle_model *model =
        saddle_model_generate(arguments->operand, nonzeros, (uint64_t)seed, &error);
    if (!model)
        return complain_of(NULL, &error);
    enum saddle_format chosen = strcmp(format, "lp") == 0 ? SADDLE_FORMAT_LP : SADDLE_FORMAT_MPS;
    bool ok = output_file_open(&output, path, &error) &&
              output_file_close(
                  &output, saddle_model_write(model, chosen, saddle_file_sink(output.file), &error),
                  &error);
    saddle_model_free(model);
    return ok ? EXIT_OK : complain_of(path, &error);
}

static const struct flag FLAGS[] = {
    {"nonzeros", "COUNT", "roughly how large (100000)", 0},
    {"seed", "COUNT", "the same seed gives the same model (1)", 0},
    {"output", "FILE", "where to write it (standard output)", 'o'},
    {"format", "mps|lp", "by default the output's extension, or mps", 0},
    {0},
};

const struct command generate_command = {
    "generate",
    "capacity|commitment|flow|qap|storage",
    "Write a capacity, unit commitment, multicommodity-flow, QAP or storage model of any size",
    "  saddle generate capacity --nonzeros 1e6 --seed 7 -o plan.mps\n"
    "  saddle generate qap | saddle solve -\n",
    FLAGS,
    .run = run,
};
