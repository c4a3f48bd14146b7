#include "support/number.h"

#include "support/numeric.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

/* 768 digits can decide how a double rounds; later ones matter only by being nonzero. */
enum {
    DECISIVE_DIGITS = 800,
    EXPONENT_CAP = 100000000
};

static const double POWERS[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *scan_exponent(const char *at, bool fortran, int64_t *exponent)
{
    *exponent = 0;
    if ((*at | 32) != 'e' && !(fortran && (*at | 32) == 'd'))
        return at;
    const char *digit = at + 1 + (at[1] == '+' || at[1] == '-');
    if (!is_digit(*digit))
        return at;
    for (; is_digit(*digit); digit++)
        *exponent = fewer(*exponent * 10 + (*digit - '0'), EXPONENT_CAP);
    if (at[1] == '-')
        *exponent = -*exponent;
    return digit;
}

/* Rewrites a decimal as an integer with an exponent, which strtod reads alike in every locale. */
static void without_point(const char *at, bool fortran, char out[DECISIVE_DIGITS + 32])
{
    int64_t shift = 0, exponent;
    int kept = 0;
    bool fraction = false, dropped = false;
    if (*at == '+' || *at == '-')
        *out++ = *at++;
    *out++ = '0';
    for (; is_digit(*at) || (*at == '.' && !fraction); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        shift -= fraction;
        if (kept == DECISIVE_DIGITS) {
            shift++;
            dropped |= *at != '0';
        } else if (kept > 0 || *at != '0') {
            out[kept++] = *at;
        }
    }
    scan_exponent(at, fortran, &exponent);
    snprintf(out + kept, 28, "%de%lld", dropped, (long long)(exponent + shift - 1));
}

/* digits * 10^exponent, where one rounding is provably enough. */
static bool convert_quickly(uint64_t digits, int64_t exponent, double *value)
{
    if (llabs(exponent) > 22)
        return false;
    double power = POWERS[llabs(exponent)];
    if (digits <= (uint64_t)1 << 53) {
        *value = exponent < 0 ? (double)digits / power : (double)digits * power;
        return true;
    }
#if LDBL_MANT_DIG == 64
    /* Rounding twice is harmless unless the first result lies beside a tie of the second. */
    long double wide = exponent < 0 ? (long double)digits / power : (long double)digits * power;
    uint64_t mantissa;
    memcpy(&mantissa, &wide, sizeof mantissa);
    *value = (double)wide;
    return (mantissa & 0x7ff) < 0x3ff || (mantissa & 0x7ff) > 0x401;
#else
    return false;
#endif
}

const char *scan_decimal(const char *text, bool fortran, double *value)
{
    const char *at = text + (*text == '+' || *text == '-');
    uint64_t digits = 0;
    int64_t count = 0, decimals = 0, exponent;
    for (; is_digit(*at); at++, count++)
        digits = digits * 10 + (uint64_t)(*at - '0');
    if (*at == '.')
        for (at++; is_digit(*at); at++, count++, decimals++)
            digits = digits * 10 + (uint64_t)(*at - '0');
    if (count == 0)
        return NULL;
    at = scan_exponent(at, fortran, &exponent);
    if (count <= 19 && convert_quickly(digits, exponent - decimals, value)) {
        *value = *text == '-' ? -*value : *value;
    } else {
        char plain[DECISIVE_DIGITS + 32];
        without_point(text, fortran, plain);
        *value = strtod(plain, NULL);
    }
    return at;
}

long double scan_long_decimal(const char *text)
{
    char plain[DECISIVE_DIGITS + 32];
    without_point(text, true, plain);
    return strtold(plain, NULL);
}

bool saddle_parse_number(const char *text, double *value)
{
    const char *end = scan_decimal(text, true, value);
    if (end)
        return *end == '\0';
    const char *word = text + (*text == '+' || *text == '-');
    *value = *text == '-' ? -INFINITY : INFINITY;
    return strcasecmp(word, "inf") == 0 || strcasecmp(word, "infinity") == 0;
}

/* Replaces the locale's decimal separator, which may be several bytes, by a point. */
static int restore_point(char *text)
{
    char *at = text + strspn(text, "-0123456789");
    if (*at != '\0' && *at != 'e' && *at != '.') {
        const char *rest = at + strcspn(at, "0123456789");
        *at = '.';
        memmove(at + 1, rest, strlen(rest) + 1);
    }
    return (int)strlen(text);
}

void format_long_decimal(long double value, char text[SADDLE_NUMBER_SIZE])
{
    snprintf(text, SADDLE_NUMBER_SIZE, "%.20Le", value);
    restore_point(text);
}

/* Most numbers in models have few decimals, and printf is slow. Returns 0 for the others. */
static int format_short_decimal(double value, char *text)
{
    double magnitude = fabs(value);
    for (int decimals = 0; decimals <= 6 && magnitude * POWERS[decimals] < 1e15; decimals++) {
        uint64_t digits = (uint64_t)(magnitude * POWERS[decimals] + 0.5);
        if ((double)digits / POWERS[decimals] != magnitude)
            continue;
        char reversed[SADDLE_NUMBER_SIZE];
        int count = 0, length = 0;
        for (; digits > 0 || count <= decimals; digits /= 10)
            reversed[count++] = (char)('0' + digits % 10);
        if (value < 0)
            text[length++] = '-';
        while (count > 0) {
            if (count == decimals)
                text[length++] = '.';
            text[length++] = reversed[--count];
        }
        text[length] = '\0';
        return length;
    }
    return 0;
}

int saddle_format_number(double value, char text[SADDLE_NUMBER_SIZE])
{
    if (!isfinite(value))
        return snprintf(text, SADDLE_NUMBER_SIZE,
                        isnan(value) ? "nan"
                        : value < 0  ? "-inf"
                                     : "inf");
    int length = format_short_decimal(value, text);
    if (length > 0)
        return length;
    for (int digits = 15;; digits++) {
        double back;
        snprintf(text, SADDLE_NUMBER_SIZE, "%.*g", digits, value);
        length = restore_point(text);
        if (digits == 17 || (scan_decimal(text, false, &back) && back == value))
            return length;
    }
}
