/* What the library's C half shares with its Go half. All of it is in C's memory. */
#ifndef AMPO_LINK_H
#define AMPO_LINK_H

#include <stdlib.h>

#include "include/ampo.h"

typedef enum operation {
    OPEN,         /* problem, options */
    CLOSE,
    RESTART,      /* options: its seed and start */
    ASK,
    TELL,
    TELL_AND_ASK, /* one crossing for both */
    RUN_FORMULAS, /* seconds */
    ASK_ONE,      /* stores id and point */
    TELL_ONE,     /* id, values */
    STOP,         /* ending, code */
    REPORT,       /* stores result */
    FINISH        /* REPORT and CLOSE */
} operation;

typedef enum ending { CANCELLED, OBSERVER_STOPPED, TIME_UP, CALLBACK_FAILED } ending;

typedef struct link {
    ampo_result result;
    ampo_batch batch;
    size_t stride;     /* from one row of batch.x to the next; it is dim whenever the caller sees the batch */
    uintptr_t session; /* a cgo.Handle */
    bool done;
    bool out; /* batch holds points that await their values */

    /* Go allocates these with malloc, and C frees them. */
    char *message;
    void *batch_memory, *result_memory;

    /* The operations' arguments. */
    const ampo_problem *problem;
    const ampo_options *options;
    double seconds;
    int64_t id;
    double *point;
    const double *values;
    ending ending;
    int code; /* what the last callback to fail returned */
} link_t;

#endif
