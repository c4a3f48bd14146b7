#include "server/jobs/loans.h"

#include <stddef.h>

static int64_t taken_by(const struct loan *loan)
{
    return loan->is_from_reserve ? 0 : loan->bytes;
}

int64_t loans_taken(const struct loans *loans)
{
    int64_t bytes = 0;
    for (const struct loan *loan = loans->first; loan; loan = loan->next)
        bytes += taken_by(loan);
    return bytes;
}

static bool waits_for_others(const struct loans *loans, const struct loan *loan)
{
    return loan->wanted > 0 &&
           loans_taken(loans) - taken_by(loan) + loan->wanted > lendable_of(loans->memory);
}

bool loans_wait_for_each_other(const struct loans *loans)
{
    const struct loan *loan = loans->first;
    while (loan && (loan->is_patient || !waits_for_others(loans, loan)))
        loan = loan->next;
    return loan != NULL;
}

static const struct loan *first_waiting(const struct loans *loans)
{
    const struct loan *loan = loans->first;
    while (loan && (loan->wanted == 0 || loan->is_patient || waits_for_others(loans, loan)))
        loan = loan->next;
    return loan;
}

int64_t loans_awaited(const struct loans *loans)
{
    const struct loan *loan = first_waiting(loans);
    return loan ? loan->wanted - taken_by(loan) : 0;
}

/* The link to a loan, or the end of the list if it is not in that. */
static struct loan **link_to(struct loans *loans, const struct loan *loan)
{
    struct loan **link = &loans->first;
    while (*link && *link != loan)
        link = &(*link)->next;
    return link;
}

/* What all loans but one hold. */
struct holdings {
    int64_t reserve, own_reserve, taken, own_taken;
};

static struct holdings holdings_beside(const struct loans *loans, const struct loan *loan)
{
    struct holdings sum = {0};
    for (const struct loan *other = loans->first; other; other = other->next) {
        bool is_own = other->borrower == loan->borrower;
        int64_t bytes = other == loan ? 0 : other->bytes;
        *(other->is_from_reserve ? &sum.reserve : &sum.taken) += bytes;
        *(other->is_from_reserve ? &sum.own_reserve : &sum.own_taken) += is_own ? bytes : 0;
    }
    return sum;
}

bool loans_grant(struct loans *loans, struct loan *loan, int64_t bytes, struct spare_memory spare)
{
    *link_to(loans, loan) = loan;
    struct holdings held = holdings_beside(loans, loan);
    int64_t reserve = reserve_beside(loans->memory);
    bool fits_reserve = held.reserve + bytes <= reserve && held.own_reserve + bytes <= reserve / 2;
    if (!fits_reserve) {
        /* A borrower with several loans leaves half to the others, and all to one who waits. */
        bool is_within_share = held.own_taken == 0 ||
                               (held.own_taken + bytes <= loans->memory / 2 && !spare.is_missed);
        loan->wanted = is_within_share ? bytes : 0;
        int64_t ahead = first_waiting(loans) == loan ? 0 : loans_awaited(loans);
        int64_t total = held.taken + ahead + bytes;
        if (!is_within_share || total > spare.free || total > lendable_of(loans->memory))
            return false;
        loans->went_last = true;
    }
    *loan = (struct loan){loan->borrower, bytes, 0, fits_reserve, .next = loan->next};
    return true;
}

void loans_repay(struct loans *loans, struct loan *loan)
{
    struct loan **link = link_to(loans, loan);
    if (*link)
        *link = loan->next;
    *loan = (struct loan){.borrower = loan->borrower};
}
