/* The way from C into Go, and each thread's last error. */
#ifndef AMPO_CROSS_H
#define AMPO_CROSS_H

#include "link.h"

#pragma GCC visibility push(hidden)

/* Has Go perform the operation. */
ampo_status ampo_internal_cross(link_t *link, operation op);

/* Sets this thread's message, and returns the status. */
ampo_status ampo_internal_fail(ampo_status status, const char *message);

#pragma GCC visibility pop

#endif
