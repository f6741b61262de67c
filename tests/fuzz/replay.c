/* Runs the fuzz target that it is linked with on each file given, as one cmocka test a file. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include <cmocka.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
/* A target may leave this out. */
int LLVMFuzzerInitialize(int *argc, char ***argv) __attribute__((weak));

static void replay(void **state)
{
    const char *path = *state;
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);

    /* No spare byte, so that ASan sees a read past the end. */
    size_t size = (size_t)status.st_size;
    uint8_t *data = malloc(size ? size : 1);
    assert_non_null(data);
    assert_int_equal(fread(data, 1, size, file), size);
    fclose(file);

    assert_int_equal(LLVMFuzzerTestOneInput(data, size), 0);
    free(data);
}

int main(int argc, char **argv)
{
    if (LLVMFuzzerInitialize)
        LLVMFuzzerInitialize(&argc, &argv);
    if (argc < 2) {
        fprintf(stderr, "usage: %s SEED...\n", argv[0]);
        return EXIT_FAILURE;
    }
    size_t count = (size_t)argc - 1;
    struct CMUnitTest tests[count];
    for (size_t i = 0; i < count; i++)
        tests[i] = (struct CMUnitTest){argv[i + 1], replay, NULL, NULL, argv[i + 1]};
    return cmocka_run_group_tests(tests, NULL, NULL) ? EXIT_FAILURE : EXIT_SUCCESS;
}
