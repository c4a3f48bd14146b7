/* The reader of basis files, and the simplex method from whatever basis that accepts. */
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct saddle_model *model;
    static uint8_t columns[256], rows[256];
    struct saddle_span span = {data, size};
    struct saddle_error error = {0};
    model = model ? model : saddle_model_generate("capacity", 60, 1, &error);
    require(model->columns <= (int32_t)sizeof columns && model->rows <= (int32_t)sizeof rows);
    if (!saddle_basis_read(model, saddle_span_source(&span), columns, rows, &error)) {
        require_clear_error(&error);
        return 0;
    }
    struct saddle_solver *solver = saddle_solver_create(model, NULL, &error);
    require(saddle_solver_start_from_basis(solver, columns, rows, &error));
    while (saddle_solver_advance(solver, &error) < SADDLE_EVENT_DONE)
        continue;
    struct saddle_result *result = saddle_solver_result(solver, &error);
    require(result->vertex);
    saddle_result_free(result);
    saddle_solver_free(solver);
    return 0;
}
