#include <stdio.h>
#include <stdlib.h>
#include <string.h>

unsigned char *readFile(char *name, int *length) {
    FILE *fp = fopen(name, "rb");
    fseek(fp, 0, SEEK_END);
    *length = ftell(fp);
    rewind(fp);
    unsigned char *buffer = calloc(*length + 1, 1);
    fread(buffer, 1, *length, fp);
    fclose(fp);
    return buffer;
}

void naive(unsigned char *T, int n, unsigned char *P, int m) {
    int s, j;
    for (s = 0; s <= n - m; s++) {
        for (j = 0; j < m; j++) {
            if (T[s + j] != P[j])
                break;
        }
        if (j == m)
            printf("%d\n", s);
    }
}

void rabinKarp(unsigned char *T, int n, unsigned char *P, int m, int d, int q) {
    long long p = 0;
    long long t = 0;
    long long h = 1;
    int spurious = 0;
    int i, s;
    if (m > n) {
        printf("spurious 0\n");
        return;
    }
    for (i = 0; i < m - 1; i++)
        h = (h * d) % q;
    for (i = 0; i < m; i++) {
        p = (d * p + P[i]) % q;
        t = (d * t + T[i]) % q;
    }
    for (s = 0; s <= n - m; s++) {
        if (p == t) {
            int same = 1;
            for (i = 0; i < m; i++) {
                if (P[i] != T[s + i])
                    same = 0;
            }
            if (same)
                printf("%d\n", s);
            else
                spurious++;
        }
        if (s < n - m) {
            t = (d * (t - T[s] * h) + T[s + m]) % q;
            if (t < 0)
                t = t + q;
        }
    }
    printf("spurious %d\n", spurious);
}

int main(int argc, char *argv[]) {
    int n, m;
    unsigned char *T = readFile(argv[2], &n);
    unsigned char *P = readFile(argv[3], &m);
    if (strcmp(argv[1], "brute") == 0)
        naive(T, n, P, m);
    else
        rabinKarp(T, n, P, m, atoi(argv[4]), atoi(argv[5]));
    return 0;
}
