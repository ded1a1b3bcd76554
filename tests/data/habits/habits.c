/* Ordinary things that first-year C programs do. Arguments: the habit, an input file, a name. */
#include <dirent.h>
#include <locale.h>
#include <math.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define HABIT(name) if (!strcmp(argv[1], name))

static int deep(int n) { volatile char pad[200]; pad[0] = 1; return n ? deep(n - 1) + pad[0] : 0; }
static void *twice(void *n) { *(int *)n *= 2; return n; }

static void round_trip(FILE *file) {
    int n = 0;
    if (!file) { perror("open"); exit(1); }
    fprintf(file, "42");
    rewind(file);
    fscanf(file, "%d", &n);
    printf("%d\n", n);
}

void main(int argc, char **argv) {
    char path[300], line[100] = "";
    int n = 21;
    HABIT("update-input") { FILE *in = fopen(argv[2], "r+"); puts(fgets(line, 100, in)); rewind(in); fputs("spoilt", in); }
    HABIT("append-to-input") { FILE *in = fopen(argv[2], "a+"); fputs("!", in); rewind(in); puts(fgets(line, 100, in)); }
    HABIT("reopen-stdin") { freopen(argv[2], "r", stdin); puts(fgets(line, 100, stdin)); }
    HABIT("update-stdin") { puts(fgets(line, 100, fopen("/dev/stdin", "r+"))); }
    HABIT("seek-stdin") { fseek(stdin, 0, SEEK_END); printf("%ld\n", ftell(stdin)); }
    HABIT("dev-stdout") { fputs("out\n", fopen("/dev/stdout", "w")); }
    HABIT("tmpfile") { round_trip(tmpfile()); }
    HABIT("mkstemp") { strcpy(path, "/tmp/habitXXXXXX"); round_trip(fdopen(mkstemp(path), "w+")); unlink(path); }
    HABIT("tmp-by-name") { sprintf(path, "/tmp/%s", argv[3]); round_trip(fopen(path, "w+x")); remove(path); }
    HABIT("var-tmp") { sprintf(path, "/var/tmp/%s", argv[3]); round_trip(fopen(path, "w+x")); remove(path); }
    HABIT("work-in-tmp") { chdir("/tmp"); printf("%d\n", mkdir(argv[3], 0700)); rmdir(argv[3]); }
    HABIT("semaphore") { printf("%d\n", sem_open(argv[3], O_CREAT, 0600, 1) != SEM_FAILED); sem_unlink(argv[3]); }
    HABIT("log-file") { round_trip(fopen("log.txt", "w+")); printf("%d\n", rename("log.txt", "old.txt")); }
    HABIT("list-folder") { DIR *here = opendir("."); fclose(tmpfile()); for (n = 0; readdir(here);) n++; printf("%d\n", n); }
    HABIT("larger-stack") {
        struct rlimit stack;
        getrlimit(RLIMIT_STACK, &stack);
        stack.rlim_cur = stack.rlim_max;
        printf("%d ", setrlimit(RLIMIT_STACK, &stack));
        printf("%d\n", deep(20000));
    }
    HABIT("pause") { system("pause"); system("cls"); puts("done"); }
    HABIT("popen") { puts(fgets(line, 100, popen("echo b a | tr ' ' '\\n' | sort", "r"))); }
    HABIT("thread") { pthread_t t; pthread_create(&t, 0, twice, &n); pthread_join(t, 0); printf("%d\n", n); }
    HABIT("fork") { if (!fork()) _exit(7); wait(&n); printf("%d\n", WEXITSTATUS(n)); }
    HABIT("stop-child") { int child = fork(); if (!child) { sleep(20); _exit(0); } kill(child, SIGTERM); wait(&n); printf("%d\n", WTERMSIG(n)); }
    HABIT("clock") { time_t now = time(0); srand(now); printf("%d\n", clock() >= 0 && localtime(&now)); }
    HABIT("locale") { setlocale(LC_ALL, ""); printf("%.0f é\n", pow(n, argc)); }
}
