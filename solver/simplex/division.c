#include "simplex/division.h"

#include "support/numeric.h"

/* The smallest blocks have about this size (standard_form_size), and stay in the cache. */
#define BLOCK_SIZE 1e5
/* The links may hold this share of the entries. */
#define MOST_LINKS 0.1
enum {
    FEWEST_BLOCKS = 4,
    /* The search would leap along the chain by a longer row. */
    LONGEST_FOLLOWED = 1000,
    UNSEEN = 0,
    LINK = -1,
    QUEUED = -2
};

struct search {
    const struct standard_form *form;
    int32_t *homes; /* by variable: its block, counted from 1 */
    int32_t *queue, queued;
    int32_t merged, block;
};

/* Returns what the column adds to its block's size. */
static int64_t follow_rows_of(struct search *search, int32_t j)
{
    int64_t size = 2;
    const struct sparse *rows = &search->form->by_rows, *columns = &search->form->by_columns;
    int32_t *row_homes = search->homes + search->form->lp.columns;
    for (int64_t k = columns->starts[j]; k < columns->starts[j + 1]; k++) {
        int32_t i = columns->indices[k];
        bool is_new = row_homes[i] == UNSEEN;
        row_homes[i] = is_new || row_homes[i] == search->block ? search->block : LINK;
        size += 1 + 2 * is_new;
        if (!is_new || length_of(rows, i) > LONGEST_FOLLOWED)
            continue;
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++) {
            int32_t other = rows->indices[at];
            if (search->homes[other] == UNSEEN) {
                search->homes[other] = QUEUED;
                search->queue[search->queued++] = other;
            }
        }
    }
    return size;
}

/* A block that is half full ends with its component, since that costs no link. Gives up, and
 * returns false, once the search's front is too wide for a chain. */
static bool find_homes(struct search *search)
{
    double size = 0;
    for (int32_t next = 0, seed = 0, smallest = 0; next < search->form->lp.columns; next++) {
        bool needs_seed = next == search->queued;
        if (size >= (needs_seed ? BLOCK_SIZE / 2 : BLOCK_SIZE)) {
            search->block = 1 + ++smallest / search->merged;
            size = 0;
        }
        while (needs_seed && search->homes[seed] != UNSEEN)
            seed++;
        if (needs_seed)
            search->queue[search->queued++] = seed;
        search->homes[search->queue[next]] = search->block;
        size += (double)follow_rows_of(search, search->queue[next]);
        if (search->queued - next > BLOCK_SIZE / 4)
            return false;
    }
    return true;
}

static bool has_few_links(const struct search *search)
{
    const struct sparse *rows = &search->form->by_rows;
    int64_t entries = 0;
    for (int32_t i = 0; i < rows->lines; i++)
        entries += search->homes[rows->width + i] == LINK ? length_of(rows, i) : 0;
    return (double)entries <= MOST_LINKS * (double)entries_of(rows);
}

/* A row without entries is in no block either. */
static bool sort_by_block(struct division *self, const struct search *search)
{
    int32_t variables = search->form->variables, *homes = self->numbers;
    self->variables = NEW_ARRAY(&self->pool, int32_t, variables);
    self->starts = NEW_ARRAY(&self->pool, int32_t, (int64_t)self->count + 2);
    if (self->pool.failed)
        return false;
    for (int32_t j = 0; j < variables; j++)
        if (homes[j] > 0)
            self->starts[homes[j] + 1]++;
    for (int32_t block = 1; block <= self->count; block++)
        self->starts[block + 1] += self->starts[block];
    for (int32_t j = 0; j < variables; j++)
        if (homes[j] > 0)
            self->variables[self->starts[homes[j]]++] = j;
    for (int32_t block = 0; block < self->count; block++)
        for (int32_t k = self->starts[block]; k < self->starts[block + 1]; k++)
            self->numbers[self->variables[k]] = k - self->starts[block];
    return true;
}

bool division_create(struct division *self, const struct standard_form *form, int32_t merged)
{
    *self = (struct division){0};
    if ((double)standard_form_size(form) < FEWEST_BLOCKS * BLOCK_SIZE * merged)
        return true;
    struct pool scratch = {0};
    struct search search = {form, NEW_ARRAY(&self->pool, int32_t, form->variables),
                            .merged = merged, .block = 1};
    search.queue = NEW_ARRAY(&scratch, int32_t, (int64_t)form->lp.columns + 1);
    self->numbers = search.homes;
    bool ok = search.homes && search.queue, is_chain = ok && find_homes(&search);
    pool_free(&scratch);
    if (!is_chain || !has_few_links(&search)) {
        division_free(self);
        self->is_chain = is_chain;
        return ok;
    }
    self->is_chain = true;
    self->count = search.block;
    return sort_by_block(self, &search);
}

bool division_extract(const struct division *self, const struct standard_form *form, int32_t block,
                      struct standard_form *part)
{
    return standard_form_of_part(part, form, self->variables + self->starts[block],
                                 self->starts[block + 1] - self->starts[block], self->numbers);
}

void division_free(struct division *self)
{
    pool_free(&self->pool);
    *self = (struct division){0};
}
