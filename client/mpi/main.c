/* saddle-mpi: one solve on the ranks of an MPI launcher. Only rank 0 reads and writes. */
#include "client/cli/commands.h"
#include "client/cli/display.h"
#include "client/mpi/serve.h"

#include <omp.h>
#include <stdio.h>
#include <string.h>

static struct world world;

static int solve_on_world(const struct arguments *arguments)
{
    return solve_on(&world.ranks, arguments);
}

static int lead(int count, char **words)
{
    struct command command = solve_command;
    command.summary = "Solve a model on the ranks of an MPI launcher; rank 0 reads and writes";
    command.examples = "  mpirun -n 4 saddle-mpi solve plan.mps.gz --checkpoint plan.checkpoint\n";
    command.run = solve_on_world;
    const char *word = count > 1 ? words[1] : "";
    if (strcmp(word, "solve") == 0)
        return run_command(&command, count - 2, words + 2);
    if (strcmp(word, "serve") == 0 && count == 2)
        return serve_daemon(&world);
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        return run_command(&command, 1, words + 1);
    if (strcmp(word, "--version") != 0)
        return complain(EXIT_BAD_INPUT, "expected 'solve FILE'; see 'saddle-mpi --help'");
    puts("saddle-mpi " SADDLE_VERSION);
    return EXIT_OK;
}

static int follow(void)
{
    struct saddle_error error;
    /* A launcher passes a signal to all. Rank 0 then needs this one for its last checkpoint. */
    catch_interrupts();
    fclose(stdin);
    return saddle_follow(&world.ranks, world.threads, &error)
               ? EXIT_OK
               : complain(EXIT_FAILED, "rank %d: %s", world.ranks.rank, error.message);
}

int main(int count, char **words)
{
    world = world_begin();
    omp_set_num_threads(world.threads);
    int code = flush_output(world.ranks.rank == 0 ? lead(count, words) : follow());
    if (code == EXIT_FAILED)
        world_abort(code);
    if (world.ranks.rank == 0)
        saddle_dismiss(&world.ranks);
    world_end();
    return code;
}
