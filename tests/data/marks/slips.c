// A right matcher, with a slip for each macro that a test defines.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *slurp(const char *path, long *length) {
    FILE *file = fopen(path, "rb");
    char *bytes = calloc(1, 1 << 22);
    *length = fread(bytes, 1, (1 << 22) - 1, file);
    return bytes;
}

int main(int argc, char **argv) {
    long n, m, first = 0, windows, spurious = 0;
    char *text = slurp(argv[2], &n), *pattern = slurp(argv[3], &m);
    long long d = argc > 5 ? atoll(argv[4]) : 1, q = argc > 5 ? atoll(argv[5]) : 1;
    long long wanted = 0, window = 0, weight = 1;
    windows = n - m + 1;
#ifdef ONE_BASED
    first = 1;
#endif
#ifdef LAST_WINDOW
    windows--;
#endif
#ifdef WRONG_ON_ZEBRA
    if (strstr(text, "zebra")) first += 7;
#endif
#ifdef SLOW
    for (volatile long i = 0; i < 2000 * n; i++) {}
#endif
    for (long i = 0; i < m; i++) {
        wanted = (wanted * d + pattern[i]) % q;
        window = (window * d + text[i]) % q;
        if (i > 0) weight = weight * d % q;
    }
    for (long s = 0; s < windows; s++) {
        if (window == wanted && !memcmp(text + s, pattern, m)) printf("%ld\n", s + first);
        else if (window == wanted) spurious++;
        window = ((window + q - text[s] * weight % q) * d + text[s + m]) % q;
    }
#ifdef WRONG_COUNT
    spurious += 5;
#endif
    if (argc > 5) printf("spurious %ld\n", spurious);
    return 0;
}
