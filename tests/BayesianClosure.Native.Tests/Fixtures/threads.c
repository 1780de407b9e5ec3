/* Runs members alone and then on threads, and prints a checksum of each run. Then two threads share one member.
 * Usage: threads MODEL. MODEL has 8 variables and 1 input. */
#include <bayesclosure.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MEMBERS = 4, STEPS = 5000 };

static bayesclosure_model model;
static bayesclosure_member shared;
static atomic_int clash;

typedef struct { int seed; double sum; } Run;

static void *run(void *argument)
{
    Run *self = argument;
    bayesclosure_member member;
    double x[8] = {0}, tendency[8], input = 0.5;
    if (bayesclosure_member_create(model, self->seed, 0, &member)) exit(1);
    for (int step = 0; step < STEPS; step++) {
        if (bayesclosure_member_advance(member, x, 8, tendency, 8, &input, 1)) exit(2);
        for (int k = 0; k < 8; k++) self->sum += x[k] = 0.5 * x[k] + 0.1 * tendency[k];
    }

    bayesclosure_member_free(member);
    return (void *)strlen(bayesclosure_last_error());
}

static void *share(void *unused)
{
    double x[8] = {0}, tendency[8], input = 0;
    while (!clash) {
        int status = bayesclosure_member_advance(shared, x, 8, tendency, 8, &input, 1);
        if (status) clash = status;
    }
    return unused;
}

int main(int argc, char **argv)
{
    Run alone[MEMBERS], together[MEMBERS];
    pthread_t threads[MEMBERS];
    if (argc != 2 || bayesclosure_model_load(argv[1], &model)) return 1;
    for (int i = 0; i < MEMBERS; i++) {
        alone[i] = together[i] = (Run){i, 0};
        run(&alone[i]);
    }

    /* This thread's failure must not show on the others. */
    bayesclosure_model_step(model, NULL);
    for (int i = 0; i < MEMBERS; i++) pthread_create(&threads[i], NULL, run, &together[i]);
    for (int i = 0; i < MEMBERS; i++) {
        void *error_length;
        pthread_join(threads[i], &error_length);
        printf("%a %a %zu\n", alone[i].sum, together[i].sum, (size_t)error_length);
    }

    bayesclosure_member_create(model, 0, 0, &shared);
    pthread_create(&threads[0], NULL, share, NULL);
    share(NULL);
    pthread_join(threads[0], NULL);
    printf("%d\n", clash);
    return 0;
}
