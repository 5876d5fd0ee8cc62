/* Signals, which end the work as the time limit does. */
#include "cli/cli.h"

#include <signal.h>

static volatile sig_atomic_t interrupted;

static void note_interrupt(int number) {
    (void)number;
    interrupted = 1;
}

void cli_catch_interrupts(void) {
    /* A second Ctrl-C kills. SIGTERM stays caught, as a parent may pass one on. */
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    action.sa_flags = 0;
    sigaction(SIGTERM, &action, NULL);
    /* A file past the size limit is then a write error, which is reported. */
    signal(SIGXFSZ, SIG_IGN);
}

int cli_interrupted(void *unused) {
    (void)unused;
    return interrupted;
}
