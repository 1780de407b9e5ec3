/* Feeds recorded states and inputs to a member, and writes its parameters and then its tendencies.
 * Usage: replay MODEL SEED START_TIME RECORD RESULT STATE_OUT [STATE_IN] */
#include <bayesclosure.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status)
{
    if (status != BAYESCLOSURE_OK) {
        fprintf(stderr, "%s\n", bayesclosure_last_error());
        exit(status);
    }
}

int main(int argc, char **argv)
{
    bayesclosure_model model;
    bayesclosure_member member;
    size_t counts[4], history, size;
    double step;
    check(bayesclosure_model_load(argv[1], &model));
    check(bayesclosure_model_step(model, &step));
    check(bayesclosure_model_history_length(model, &history));
    printf("%s\n%.3f %zu\n", bayesclosure_version(), step, history);
    for (int list = BAYESCLOSURE_VARIABLES; list <= BAYESCLOSURE_PARAMETERS; list++) {
        check(bayesclosure_model_count(model, list, &counts[list]));
        for (size_t index = 0; index < counts[list]; index++) {
            const char *name;
            check(bayesclosure_model_name(model, list, index, &name));
            printf("%d %s\n", list, name);
        }
    }

    check(bayesclosure_member_create(model, atoll(argv[2]), atof(argv[3]), &member));
    check(bayesclosure_model_free(model));
    check(bayesclosure_member_state_size(member, &size));
    char *saved = malloc(size);
    if (argc > 7) check(bayesclosure_member_restore(member, saved, fread(saved, 1, size, fopen(argv[7], "rb"))));

    size_t n = counts[BAYESCLOSURE_VARIABLES], inputs = counts[BAYESCLOSURE_INPUTS];
    double row[64], values[64];
    FILE *record = fopen(argv[4], "rb"), *result = fopen(argv[5], "wb");
    check(bayesclosure_member_parameters(member, values, counts[BAYESCLOSURE_PARAMETERS]));
    fwrite(values, sizeof(double), counts[BAYESCLOSURE_PARAMETERS], result);
    while (fread(row, sizeof(double), n + inputs, record) == n + inputs) {
        check(bayesclosure_member_advance(member, row, n, values, n, inputs ? row + n : NULL, inputs));
        fwrite(values, sizeof(double), n, result);
    }

    check(bayesclosure_member_save(member, saved, size));
    fwrite(saved, 1, size, fopen(argv[6], "wb"));
    check(bayesclosure_member_free(member));
    return 0;
}
