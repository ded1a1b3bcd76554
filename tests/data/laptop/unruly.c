/* Misbehaves as its first argument says. Every loop ends by itself within half a minute. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#ifdef _WIN32
#include <process.h>
#endif

#define DOES(word) (!strcmp(argv[1], word))

static int on_the_stack(int at) {
    volatile char big[20 << 20];
    big[at] = 1;
    return big[at];
}

int main(int argc, char **argv) {
    time_t end = time(0) + 30;
    int (*volatile deep)(int) = on_the_stack;
    while (DOES("spin") && time(0) < end) {}
    while (DOES("flood") && time(0) < end) puts("flood flood flood flood flood flood flood");
    if (DOES("sleep")) sleep(30);
    if (DOES("null")) *(volatile int *) (size_t) (argc - 3) = 1;
    if (DOES("stack")) deep(argc);
    if (DOES("memory") || DOES("untouched")) {
        volatile char *bytes = malloc(200 << 20);
        for (int at = 0; DOES("memory") && at < 200 << 20; at += 4096) bytes[at] = 1;
        sleep(1);
    }
#ifdef _WIN32
    char own[1024], trace[1024];
    snprintf(own, sizeof own, "\"%s\"", argv[0]);
    snprintf(trace, sizeof trace, "\"%s\"", argv[2]);
    if (DOES("orphan") && _spawnl(_P_NOWAIT, argv[0], own, "trace", trace, NULL) < 0) return 1;
#else
    if (DOES("orphan") && fork() == 0) argv[1] = "trace";
#endif
    if (DOES("trace")) {
        sleep(2);
        return !fopen(argv[2], "w");
    }
    puts("ok");
    return 0;
}
