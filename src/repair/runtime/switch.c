/* Picks an edit at run time. It is C and C++ alike. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int matchgrade_at(int site, int host) __asm__("matchgrade_at");
int matchgrade_edit __asm__("matchgrade_edit") = -1;

static int chosen, watched;
static long fuel;
static char seen[1 << 18];

int matchgrade_at(int site, int host) {
    if (matchgrade_edit < 0)
        sscanf(getenv("MATCHGRADE_TRY"), "%d %d %ld %d", &matchgrade_edit, &chosen, &fuel, &watched);
    if (watched && !seen[site]) {
        seen[site] = 1;
        fprintf(stderr, "\nmatchgrade-site %d\n", site);
    }
    if (--fuel < 0) _exit(113);
    return host == chosen;
}
