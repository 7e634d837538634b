/* Feeds a file of whole numbers to `detect`, one sample at a time, and writes the sample of each beat. */
#include <stdio.h>

/* Returns 0, or how many samples ago a beat was. With `reset`, it forgets all that it has seen. */
int detect(int sample, int reset);

int main(int argc, char **argv) {
    FILE *input = argc == 3 ? fopen(argv[1], "r") : NULL;
    FILE *output = input ? fopen(argv[2], "w") : NULL;
    if (!output) {
        fprintf(stderr, "usage: %s INPUT OUTPUT\n", argv[0]);
        return 1;
    }
    detect(0, 1);
    double sample;
    for (long index = 0; fscanf(input, "%lf", &sample) == 1; index++) {
        int ago = detect((int)sample, 0);
        if (ago > 0 && ago <= index) {
            fprintf(output, "%ld\n", index - ago);
        }
    }
    return fclose(output) != 0;
}
