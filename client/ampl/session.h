/* The AMPL solver library, for the files that read and write its formats. */
#ifndef AMPL_SESSION_H
#define AMPL_SESSION_H

#define NO_STDIO1
#include <ampl-netlib-solvers/getstub.h>

/* The values of the suffix sstatus. */
enum {
    SSTATUS_NONE,
    SSTATUS_BASIC,
    SSTATUS_SUPERBASIC,
    SSTATUS_LOWER,
    SSTATUS_UPPER,
    SSTATUS_FIXED,
    SSTATUS_BETWEEN
};

/* Those of the suffix iis. */
#define IIS_TABLE                                                                                  \
    "\n0\tnon\tnot in the conflict\n1\tlow\tits lower bound is\n2\tfix\tboth its bounds "          \
    "are\n3\tupp\tits upper bound is\n"
enum {
    IIS_LOWER = 1,
    IIS_BOTH,
    IIS_UPPER
};

struct session {
    ASL *asl;
    Option_Info info;
};

#endif
