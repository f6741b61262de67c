/* Randomness from the kernel. */
#include "base/random.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/random.h>

void random_refill(struct random_source *source)
{
    for (size_t have = 0; have < sizeof source->words;) {
        ssize_t got = getrandom((char *)source->words + have, sizeof source->words - have, 0);
        if (got < 0 && errno != EINTR) {
            say("the kernel gives no random numbers");
            _Exit(EXIT_RUN_FAILED);
        }
        have += got > 0 ? (size_t)got : 0;
    }
    source->left = COUNT_OF(source->words);
}
