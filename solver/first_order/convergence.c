#include "first_order/convergence.h"

#include "support/numeric.h"

/* Each doubling of the work tends to gain more digits than the one before, by this factor. */
#define ACCELERATION 1.3
/* The method often stands still, and then runs. So however slow it is, a digit is forecast to take
 * no more than this share of its work so far. */
#define DEAREST_DIGIT 0.8
/* A stall below this error is one of conditioning, and lasts as long as so many digits would. */
#define NEAR_END 1e-4
#define DIGITS_OF_LATE_STALL 4

void convergence_note(struct convergence *self, double least_error)
{
    if (self->work < exp2(1.0 / MARKS_PER_DOUBLING) * self->marks[0].work)
        return;
    memmove(self->marks + 1, self->marks, MARKS_PER_DOUBLING * sizeof *self->marks);
    self->marks[0] = (struct mark){self->work, smaller(least_error, 1)};
}

/* NaN while it is too early to tell. */
static double digits_per_doubling(const struct convergence *self, double least_error)
{
    struct mark oldest = self->marks[MARKS_PER_DOUBLING];
    return oldest.work > 0 ? log10(oldest.error / smaller(least_error, oldest.error)) /
                                 log2(self->work / oldest.work)
                           : NAN;
}

double work_to_converge(const struct convergence *self, double least_error, double tolerance)
{
    double digits = larger(log10(smaller(least_error, 1) / tolerance), 1);
    if (least_error < NEAR_END && has_stalled(self, least_error))
        digits = larger(digits, DIGITS_OF_LATE_STALL);
    double doublings = digits / (ACCELERATION * digits_per_doubling(self, least_error));
    return self->work * smaller(exp2(doublings) - 1, DEAREST_DIGIT * digits);
}

bool has_stalled(const struct convergence *self, double least_error)
{
    return digits_per_doubling(self, least_error) < log10(2);
}
