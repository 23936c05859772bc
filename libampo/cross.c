//go:build libampo

#include "cross.h"

#include <pthread.h>

#include "_cgo_export.h"

/* Not _Thread_local: a library that Go is in gets little such storage when it is loaded with dlopen. */
static pthread_key_t message_key;
static pthread_once_t message_once = PTHREAD_ONCE_INIT;

static void create_message_key(void) { pthread_key_create(&message_key, free); }

static char *own_message(void) {
    pthread_once(&message_once, create_message_key);
    return pthread_getspecific(message_key);
}

static void adopt_message(char *message) {
    free(own_message());
    pthread_setspecific(message_key, message);
}

const char *ampo_message(void) {
    const char *message = own_message();
    return message ? message : "";
}

ampo_status ampo_internal_fail(ampo_status status, const char *message) {
    adopt_message(strdup(message));
    return status;
}

/* A fork has none of Go's threads, and would wait for them for ever. */
static bool forked;

static void note_fork(void) { forked = true; }

/* The priority puts this before a C++ program's constructors, when it is linked statically. */
__attribute__((constructor(101))) static void watch_for_forks(void) { pthread_atfork(NULL, NULL, note_fork); }

/* Go runs on the caller's thread and assumes the default floating-point modes. A program built with
 * -ffast-math flushes subnormal numbers, which would change the bits, and one that traps on NaN would crash. */
#ifdef __x86_64__
#include <xmmintrin.h>

static int perform_in_default_modes(link_t *link, operation op) {
    enum { DEFAULT_MODES = 0x1f80, STICKY_FLAGS = 0x3f };
    unsigned callers = _mm_getcsr();
    if ((callers & ~STICKY_FLAGS) == DEFAULT_MODES) return ampo_internal_perform(link, op);
    _mm_setcsr(DEFAULT_MODES);
    int status = ampo_internal_perform(link, op);
    _mm_setcsr(callers);
    return status;
}
#else
#include <fenv.h>

static int perform_in_default_modes(link_t *link, operation op) {
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    int status = ampo_internal_perform(link, op);
    fesetenv(&callers);
    return status;
}
#endif

ampo_status ampo_internal_cross(link_t *link, operation op) {
    if (forked) {
        return ampo_internal_fail(AMPO_ERROR_FORKED,
                                  "ampo cannot run in a fork of the process that loaded it, because Go's "
                                  "runtime does not survive fork: start a new program instead");
    }
    ampo_status status = perform_in_default_modes(link, op);
    if (status != AMPO_OK) adopt_message(link->message);
    return status;
}
