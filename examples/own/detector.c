/* A minimal detector for 200 Hz and 200 counts for each mV: the steepest point of each steep stretch. */
#include <stdlib.h>

enum {
    SPAN = 8,        /* A slope is taken over this many samples. */
    REFRACTORY = 50, /* A beat is reported once no steeper slope has come for this many samples. */
    MIN_SLOPE = 12
};

/* Returns 0, or how many samples ago a beat was. With `reset`, it forgets all that it has seen. */
int detect(int sample, int reset) {
    static int recent[SPAN], steepest, since_steepest;
    static long seen;
    static double usual_slope;
    if (reset) {
        seen = steepest = since_steepest = 0;
        usual_slope = 100;
        return 0;
    }
    int slope = seen >= SPAN ? abs(sample - recent[seen % SPAN]) : 0;
    recent[seen++ % SPAN] = sample;

    usual_slope *= 0.9995;
    since_steepest++;
    if (slope > steepest && slope > MIN_SLOPE && slope > 0.45 * usual_slope) {
        steepest = slope;
        since_steepest = 0;
    }
    if (steepest == 0 || since_steepest < REFRACTORY) {
        return 0;
    }
    usual_slope += 0.25 * (steepest - usual_slope);
    steepest = 0;
    return REFRACTORY + SPAN / 2;
}
