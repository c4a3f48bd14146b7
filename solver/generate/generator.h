/* Families of models for demonstrations, tests and benchmarks. Each is feasible and bounded by
 * design.
 */
#ifndef SADDLE_GENERATE_GENERATOR_H
#define SADDLE_GENERATE_GENERATOR_H

#include "model/builder.h"
#include "support/numeric.h"

/* A failure is remembered, and later calls do nothing. */
struct generator {
    struct builder builder;
    uint64_t random;
    bool failed;
};

/* Both take the name as a format, and return the new index. */
int32_t add_column(struct generator *generator, double cost, double upper, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
int32_t add_row(struct generator *generator, double lower, double upper, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void add_entry(struct generator *generator, int32_t row, int32_t column, double value);
/* Adds the column for a technology's use in one hour, limited by `share` of what was built. */
int32_t add_use(struct generator *generator, const char *name, double cost, int32_t built,
                double share, int region, int hour);

/* Uniform, and rounded to three decimals. */
double draw(struct generator *generator, double lower, double upper);
double rounded(double value);

void generate_capacity(struct generator *generator, int64_t nonzeros);
void generate_commitment(struct generator *generator, int64_t nonzeros);
void generate_flow(struct generator *generator, int64_t nonzeros);
void generate_qap(struct generator *generator, int64_t nonzeros);
void generate_storage(struct generator *generator, int64_t nonzeros);

#endif
