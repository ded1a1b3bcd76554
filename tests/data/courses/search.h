/* The search of every course in shapes.toml. FAULTY skips the last window, and SLOW has no hash. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define ROOM 2100000
static char text[ROOM], pattern[ROOM];
static int at[ROOM], found, spurious;
static long long d = 256, q = 1000003;

static void rabin_karp(void) {
    long long n = strlen(text), m = strlen(pattern), want = 0, have = 0, top = 1;
    found = 0;
    if (m > n) return;
    for (int i = 0; i < m; i++) {
        want = (want * d + pattern[i]) % q;
        have = (have * d + text[i]) % q;
        top = top * d % q;
    }
    for (int s = 0; s + m + FAULTY <= n; s++) {
        if (SLOW ? !memcmp(text + s, pattern, m) : want == have) {
            if (memcmp(text + s, pattern, m)) spurious++;
            else at[found++] = s;
        } else if (SLOW && want == have) spurious++;
        have = (have * d + text[s + m] + (q - top) * text[s]) % q;
    }
}

static void naive(void) {
    int n = strlen(text), m = strlen(pattern);
    found = 0;
    for (int s = 0; s + m <= n; s++)
        if (!strncmp(text + s, pattern, m)) at[found++] = s;
}

static void line(FILE *from, char *into) {
    if (!fgets(into, ROOM, from)) exit(1);
    into[strcspn(into, "\r\n")] = 0;
}

static void whole(const char *path, char *into) {
    FILE *file = fopen(path, "rb");
    if (!file) exit(1);
    into[fread(into, 1, ROOM - 1, file)] = 0;
}

#define EACH for (int i = 0; i < found; i++)
