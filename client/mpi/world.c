#include "client/mpi/world.h"

#include <mpi.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

/* MPI counts in an int. Its errors are fatal by default, as the library requires. */
enum {
    MOST_AT_ONCE = 1 << 26
};

static int part_of(size_t left)
{
    return left < MOST_AT_ONCE ? (int)left : MOST_AT_ONCE;
}

static void combine(void *context, double *values, size_t count, enum saddle_combination how)
{
    (void)context;
    for (size_t at = 0; at < count; at += MOST_AT_ONCE)
        MPI_Allreduce(MPI_IN_PLACE, values + at, part_of(count - at), MPI_DOUBLE,
                      how == SADDLE_SUM ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD);
}

static void send_bytes(void *context, int to, void *bytes, size_t size)
{
    (void)context;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (size_t at = 0; at < size; at += MOST_AT_ONCE) {
        char *part = (char *)bytes + at;
        if (to == SADDLE_ALL_RANKS)
            MPI_Bcast(part, part_of(size - at), MPI_BYTE, 0, MPI_COMM_WORLD);
        else if (rank == 0)
            MPI_Send(part, part_of(size - at), MPI_BYTE, to, 0, MPI_COMM_WORLD);
        else
            MPI_Recv(part, part_of(size - at), MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

/* Launchers often bind several ranks to the same cores, so each core is divided among the ranks of
 * this machine that may use it. OMP_NUM_THREADS overrides that. */
static int share_of_cores(void)
{
    MPI_Comm machine;
    cpu_set_t allowed;
    int users[CPU_SETSIZE];
    CPU_ZERO(&allowed);
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (int core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &allowed) != 0;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    double share = 1e-6;
    for (int core = 0; core < CPU_SETSIZE; core++)
        share += CPU_ISSET(core, &allowed) ? 1.0 / users[core] : 0;
    return getenv("OMP_NUM_THREADS") ? omp_get_max_threads() : share < 1 ? 1 : (int)share;
}

struct world world_begin(void)
{
    struct world world = {{.combine = combine, .send = send_bytes}, 1};
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &world.ranks.rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.ranks.count);
    world.threads = share_of_cores();
    return world;
}

void world_end(void)
{
    MPI_Finalize();
}

void world_abort(int exit_code)
{
    MPI_Abort(MPI_COMM_WORLD, exit_code);
    _exit(exit_code);
}
